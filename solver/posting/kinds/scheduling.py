"""Posts noOverlap and cumulative."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from solver.errors import Unsupported
from solver.kernel.cp.atoms import FALSE, TRUE
from solver.kernel.cp.propagators.boxes import Boxes
from solver.kernel.cp.propagators.edge_finding import EdgeFinding
from solver.kernel.cp.propagators.tasks import Tasks
from solver.kernel.cp.propagators.timetable import Timetable
from solver.model import kinds
from solver.model.forms import Form
from solver.posting.comparing import number, plus, single
from solver.posting.kinds.counting import total
from solver.posting.model import Model, post_whole
from solver.posting.tests import all_of, any_of
from solver.posting.variables import LARGEST_SUM

# Each pair of tasks gets variables for its order, which are good to branch on and to learn from,
# until a problem has this many.
MOST_ORDERS = 40_000
# With a condition that is no capacity, or negative heights, up to this many tasks are compared in
# pairs.
MOST_COMPARED = 40


class Task(NamedTuple):
    """The row that the kernel takes."""

    start: int
    length: int
    height: int
    end: int
    offset: int


def _task(model: Model, origin: Form, length: Form, height: Form) -> Task:
    start, (shortest, longest) = model.variable(origin), model.range_of(length)
    end = (start, shortest) if shortest == longest else (model.variable(plus(origin, length)), 0)
    return Task(start, model.variable(length), model.variable(height), *end)


def _end(task: Task) -> Form:
    return plus(single(task.end), number(task.offset))


def _post_on_tasks(model: Model, propagator: Tasks, tasks: Sequence[Task], capacity: int) -> None:
    variables = [*(x for task in tasks for x in task[:4]), capacity]
    c = model.post(propagator, (), [x for x in variables if model.span(x) > 1])
    model.on_bounds(c, variables)


def _post_energy(model: Model, tasks: Sequence[Task], capacity: int, is_unary: bool) -> None:
    horizon = max(model.bounds(t.end)[1] + t.offset for t in tasks) - min(
        model.low[t.start] for t in tasks
    )
    heights = model.bounds(capacity)[1] + sum(model.bounds(task.height)[1] for task in tasks)
    if len(tasks) > 2 and 2 * horizon * heights < LARGEST_SUM:
        _post_on_tasks(
            model, EdgeFinding(model.schedule, tasks, capacity, is_unary), tasks, capacity
        )


def _post_resource(model: Model, tasks: Sequence[Task], capacity: int) -> None:
    """Lengths and heights are not negative."""
    tasks = [t for t in tasks if model.bounds(t.length)[1] and model.bounds(t.height)[1]]
    if (load := sum(model.bounds(task.height)[1] for task in tasks)) <= model.low[
        capacity
    ] or not tasks:
        return
    if load >= LARGEST_SUM:
        raise Unsupported("the heights could add up to over 2^62")
    for task in tasks:
        if model.low[task.length]:
            model.require(model.compares(single(task.height), "le", single(capacity)))
    _post_on_tasks(model, Timetable(model.schedule, tasks, capacity), tasks, capacity)
    _post_energy(model, tasks, capacity, is_unary=False)


def _can_order(model: Model, boxes: int, ways: int) -> bool:
    wanted = ways * boxes * (boxes - 1) // 2
    if model.order_count + wanted > MOST_ORDERS:
        return False
    model.order_count += wanted
    return True


def _post_unary(model: Model, tasks: Sequence[Task], is_redundant: bool = False) -> None:
    """Of tasks that are never empty."""
    tasks = [task._replace(height=model.constant(1)) for task in tasks]
    if len(tasks) < 2:
        return
    if _can_order(model, len(tasks), 1):
        _post_pairs(model, [[task] for task in tasks], zero_ignored=False)
    elif not is_redundant:
        _post_on_tasks(
            model, Timetable(model.schedule, tasks, model.constant(1)), tasks, model.constant(1)
        )
    _post_energy(model, tasks, model.constant(1), is_unary=True)


def _post_pairs(model: Model, boxes: Sequence[Sequence[Task]], zero_ignored: bool) -> None:
    sides = [[(single(side.start), _end(side)) for side in box] for box in boxes]
    excuses = [any_of(model.has_value(s.length, 0) for s in box if zero_ignored) for box in boxes]
    for (one, one_excuse), (other, other_excuse) in combinations(
        zip(sides, excuses, strict=True), 2
    ):
        ways = [
            model.compares(end, "le", start)
            for (a, a_end), (b, b_end) in zip(one, other, strict=True)
            for end, start in ((a_end, b), (b_end, a))
        ]
        model.require(any_of((*ways, one_excuse, other_excuse)))


@post_whole.register
def _no_overlap(relation: kinds.NoOverlap, model: Model) -> None:
    boxes = [
        [_task(model, origin, length, number(1)) for origin, length in zip(*box, strict=True)]
        for box in zip(relation.origins, relation.lengths, strict=True)
    ]
    if relation.zero_ignored:
        boxes = [
            box for box in boxes if all(model.has_value(side.length, 0) != TRUE for side in box)
        ]
    if len(boxes) < 2:
        return
    dimensions, shortest = (
        len(boxes[0]),
        min((model.low[s.length] for box in boxes for s in box), default=0),
    )
    if dimensions == 1 and shortest > 0:
        _post_unary(model, [box[0] for box in boxes])
        return
    is_plain = shortest > 0 or (dimensions and not relation.zero_ignored)
    if _can_order(model, len(boxes), 2 * dimensions) or not (
        is_plain or (dimensions, shortest) == (1, 0)
    ):
        _post_pairs(model, boxes, relation.zero_ignored)
    elif is_plain:
        _post_boxes(model, boxes)
    else:
        _post_resource(model, [box[0] for box in boxes], model.constant(1))
    if shortest >= 0 and dimensions == 1:
        _post_energy(model, [box[0] for box in boxes], model.constant(1), is_unary=True)
    if shortest >= 0 and dimensions == 2:
        _post_shadows(model, boxes)


def _post_boxes(model: Model, boxes: Sequence[Sequence[Task]]) -> None:
    sides = [(side.start, side.end, side.offset) for box in boxes for side in box]
    c = model.post(
        Boxes(model.schedule, sides, len(boxes[0])), (), (x for side in sides for x in side[:2])
    )
    for place, box in enumerate(boxes):
        model.on_change(c, dict.fromkeys(x for side in box for x in (side.start, side.end)), place)


def _post_shadows(model: Model, boxes: Sequence[Sequence[Task]]) -> None:
    """Along each axis, the boxes are tasks that share the room across it."""
    for axis in range(2):
        across = [box[1 - axis] for box in boxes]
        room = max(model.range_of(_end(side))[1] for side in across) - min(
            model.low[s.start] for s in across
        )
        tasks = [
            box[axis]._replace(height=side.length) for box, side in zip(boxes, across, strict=True)
        ]
        _post_resource(model, tasks, model.constant(room))


@post_whole.register
def _cumulative(relation: kinds.Cumulative, model: Model) -> None:
    for origin, length, end in zip(relation.origins, relation.lengths, relation.ends, strict=False):
        model.require(model.compares(plus(origin, length), "eq", end))
    lengths = [
        model.extreme("max", [n, number(0)]) if model.range_of(n)[0] < 0 else n
        for n in relation.lengths
    ]
    tasks = [
        _task(model, *parts)
        for parts in zip(relation.origins, lengths, relation.heights, strict=True)
    ]
    operator, operands = relation.condition
    model.require(model.meets(number(0), relation.condition))
    if operator not in ("le", "lt", "within") or any(model.low[task.height] < 0 for task in tasks):
        if len(tasks) <= MOST_COMPARED:
            _post_at_each_change(model, tasks, relation)
        else:
            model.by_definition(model.relation)
        return
    capacity = model.variable(plus(operands[-1], number(-(operator == "lt"))))
    most = model.bounds(capacity)[1]
    tall = [task for task in tasks if 2 * model.low[task.height] > most and model.low[task.length]]
    if len(tall) < len(tasks) or any(
        model.span(x) > 1 for x in (capacity, *(task.height for task in tasks))
    ):
        _post_resource(model, tasks, capacity)
        _post_unary(model, tall if len(tall) > 2 else [], is_redundant=True)
    else:
        model.require(TRUE if all(model.low[task.height] <= most for task in tasks) else FALSE)
        _post_unary(model, tall)


def _post_at_each_change(model: Model, tasks: Sequence[Task], relation: kinds.Cumulative) -> None:
    """The load changes only where a task starts or ends."""
    for time in (form for task in tasks for form in (single(task.start), _end(task))):
        runs = (
            all_of(
                (
                    model.compares(single(task.start), "le", time),
                    model.compares(time, "lt", _end(task)),
                )
            )
            for task in tasks
        )
        load = total(
            model.choice(r, single(t.height), number(0)) for r, t in zip(runs, tasks, strict=True)
        )
        model.require(model.meets(load, relation.condition))
