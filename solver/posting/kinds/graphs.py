"""Posts the constraints on graphs."""

from itertools import count

from solver.kernel.cp.propagators.circuit import Circuit
from solver.model import kinds
from solver.model.forms import Form
from solver.posting.comparing import number, plus
from solver.posting.distinct import post_distinct
from solver.posting.kinds.counting import require_meeting, total
from solver.posting.model import Model, post_whole
from solver.posting.tests import any_of, opposite


@post_whole.register
def _circuit(relation: kinds.Circuit, model: Model) -> None:
    start, length = relation.start, len(relation.successors)
    if abs(start) > 2**30:
        successors, start = (
            [model.variable(plus(form, number(start), -1)) for form in relation.successors],
            0,
        )
    else:
        successors = list(map(model.variable, relation.successors))
    for x in successors:
        model.confine(x, start, start + length - 1)
        model.try_listing(x, length)
    model.idle_values.update(zip(successors, count(start)))
    post_distinct(model, [Form({x: 1}) for x in successors])
    moves = [opposite(model.has_value(x, node)) for node, x in enumerate(successors, start)]
    model.require(any_of(moves))
    if relation.size.operator != "notin" or relation.size.operands:
        require_meeting(model, total(map(model.counted, moves)), relation.size)
    if length > 1:
        model.on_change(
            model.post(Circuit(model.schedule, successors, start), (), successors), successors
        )


@post_whole.register
def _flow(relation: kinds.Flow, model: Model) -> None:
    leaving: list[list[tuple[Form, int]]] = [[] for _ in relation.balance]
    for (source, target), amount in zip(relation.arcs, relation.terms, strict=True):
        leaving[source].append((amount, 1))
        leaving[target].append((amount, -1))
    for parts, balance in zip(leaving, relation.balance, strict=True):
        model.require(model.is_equal(Form.total(parts), balance))
    require_meeting(
        model, Form.total(zip(relation.terms, relation.weights, strict=False)), relation.condition
    )
