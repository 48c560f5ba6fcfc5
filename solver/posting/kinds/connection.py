"""Posts the constraints that pick one member of a list, or tie places to values."""

from collections.abc import Sequence

import numpy as np

from solver.kernel.cp.propagators.channel import Channel
from solver.kernel.cp.propagators.element import Element
from solver.model import kinds
from solver.model.forms import Form
from solver.model.kinds.connection import Extreme, ExtremeArg
from solver.model.terms import Condition
from solver.posting.comparing import number, plus, single
from solver.posting.distinct import post_distinct
from solver.posting.model import Model, post_whole
from solver.posting.tests import Test, all_of, any_of, opposite


@post_whole.register
def _extreme(relation: Extreme, model: Model) -> None:
    operator, operands = relation.condition
    if not relation.terms:
        model.add_clause([])
    elif operator in (("le", "lt") if relation.operator == "max" else ("ge", "gt")):
        model.require(all_of(model.meets(term, relation.condition) for term in relation.terms))
    elif operator == "eq":
        model.extreme(relation.operator, relation.terms, operands[0])
    else:
        model.require(
            model.meets(model.extreme(relation.operator, relation.terms), relation.condition)
        )


def _ranked(model: Model, tests: list[Test], rank: str) -> list[Test]:
    """Of tests that hold, all of them, or only the first or the last."""
    if rank == "any":
        return tests
    ranked, earlier = [], any_of(())
    for test in tests if rank == "first" else tests[::-1]:
        ranked.append(all_of((model.literal(test), opposite(earlier))))
        earlier = model.literal(any_of((earlier, model.literal(test))))
    return ranked if rank == "first" else ranked[::-1]


@post_whole.register
def _extreme_place(relation: ExtremeArg, model: Model) -> None:
    best = model.extreme(relation.operator, relation.terms) if relation.terms else number(0)
    reaches = "ge" if relation.operator == "max" else "le"
    tests = _ranked(
        model, [model.compares(term, reaches, best) for term in relation.terms], relation.rank
    )
    fits = [
        model.meets(number(relation.start + place), relation.condition)
        for place in range(len(tests))
    ]
    model.require(any_of(map(all_of, zip(tests, fits, strict=True))))
    if relation.condition.operator == "eq":
        for test, fit in zip(tests, fits, strict=True):
            model.require(test, model.literal(fit))


@post_whole.register
def _member(relation: kinds.Member, model: Model) -> None:
    model.require(any_of(model.meets(term, relation.condition) for term in relation.terms))


def _index(model: Model, form: Form, start: int, length: int) -> tuple[int, int]:
    """A listed variable, and its value for the first place."""
    x, offset = model.shifted(form)
    model.confine(x, start - offset, start - offset + length - 1)
    if not model.try_listing(x, length):
        x, offset = model.copy_of(plus(form, number(start), -1)), start
        model.confine(x, 0, length - 1)
        model.try_listing(x, length)
    return x, start - offset


def _result(model: Model, cells: Sequence[int], condition: Condition) -> int:
    if condition.operator == "eq":
        return model.variable(condition.operands[0])
    y = model.new_variable(min(model.low[x] for x in cells), -min(model.low[x + 1] for x in cells))
    model.require(model.meets(single(y), condition))
    return y


def _post_element(
    model: Model,
    rows: Sequence[Sequence[Form]],
    indices: Sequence[tuple[int, int]],
    condition: Condition,
) -> None:
    """There is an index for the row and one for the column."""
    cells = tuple(model.variable(cell) for row in rows for cell in row)
    (row, first_row), (column, first_column) = indices
    y, loose = (
        _result(model, cells, condition),
        [x for x in dict.fromkeys(cells) if model.span(x) > 1],
    )
    model.confine(y, min(model.low[x] for x in cells), -min(model.low[x + 1] for x in cells))
    if len(rows) == 1 and not loose and y != column:
        if (listed := ("constants", cells)) not in model.built:
            model.built[listed] = np.array([model.low[x] for x in cells])
        model.post_lookup(column, first_column, np.asarray(model.built[listed]), y)
        model.selectors.append((column, y))
        return
    if (key := ("element", cells, len(rows))) not in model.built:
        model.built[key] = Element(model.schedule, cells, len(rows))
    element, width = model.built[key], len(rows[0])
    assert isinstance(element, Element)
    args = (
        row,
        column,
        y,
        first_row,
        first_column,
        0,
        0,
        0,
        *[first_column] * len(rows),
        *[first_row] * width,
    )
    c = model.post(element, args, (row, column, y, *loose))
    model.on_change(c, dict.fromkeys((row, column, y, *loose)))
    model.hole_flags.append((y, c + 7))
    model.influences[y] = loose
    model.selectors += [(column, y), (row, y)] * (not loose)

    def share_holes() -> None:
        if y in model.listed or any(x in model.listed for x in loose):
            for x in (y, *loose):
                model.try_listing(x, 128)

    model.deferred.append(share_holes)


@post_whole.register
def _element(relation: kinds.Element, model: Model) -> None:
    if not relation.terms:
        model.add_clause([])
        return
    x, first = _index(model, relation.index, relation.start, len(relation.terms))
    is_against_constants = not any(operand.coefficients for operand in relation.condition.operands)
    if relation.rank == "any" and not is_against_constants:
        _post_element(model, [relation.terms], [(0, 0), (x, first)], relation.condition)
        return
    tests = _ranked(
        model, [model.meets(term, relation.condition) for term in relation.terms], relation.rank
    )
    for place, test in enumerate(tests, first):
        model.require(test, model.literal(model.has_value(x, place)))


@post_whole.register
def _element_matrix(relation: kinds.ElementMatrix, model: Model) -> None:
    if not (relation.rows and relation.rows[0]):
        model.add_clause([])
        return
    row = _index(model, relation.row, relation.first_row, len(relation.rows))
    column = _index(model, relation.column, relation.first_column, len(relation.rows[0]))
    _post_element(model, relation.rows, [row, column], relation.condition)


@post_whole.register
def _channel(relation: kinds.Channel, model: Model) -> None:
    terms, others = (
        list(map(model.variable, forms)) for forms in (relation.terms, relation.others)
    )
    sides = [(terms, relation.others_start, len(others)), (others, relation.start, len(terms))]
    for variables, first, length in sides[: 1 + (len(terms) == len(others))]:
        for x in variables:
            model.confine(x, first, first + length - 1)
    channel = Channel(model.schedule, terms, others, relation.start, relation.others_start)
    c = model.post(channel, (), (*terms, *others))
    for place, x in enumerate((*terms, *others)):
        model.try_listing(x, max(len(others), 128))
        model.on_change(c, [x], place)
    if len(terms) < len(others):
        post_distinct(model, relation.terms)


@post_whole.register
def _one_hot(relation: kinds.OneHot, model: Model) -> None:
    x, first = _index(model, relation.index, relation.start, len(relation.terms))
    for place, term in enumerate(relation.terms, first):
        model.equate(model.has_value(x, place), model.is_equal(term, 1))
