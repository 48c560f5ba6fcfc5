"""Posts the constraints that compare terms, or lists of them."""

from collections.abc import Sequence
from itertools import combinations, pairwise

from solver.kernel.cp.atoms import FALSE
from solver.kernel.cp.propagators.order import Lex, Precedence
from solver.model import kinds
from solver.model.forms import Form
from solver.model.kinds.comparison import columns_of
from solver.posting.comparing import plus
from solver.posting.distinct import post_distinct, post_lists_differ
from solver.posting.model import Model, post_whole
from solver.posting.tests import Test, all_of, any_of, opposite


@post_whole.register
def _distinct(relation: kinds.Distinct, model: Model) -> None:
    post_distinct(model, relation.terms, relation.excepted)


@post_whole.register
def _distinct_matrix(relation: kinds.DistinctMatrix, model: Model) -> None:
    for line in (*relation.rows, *columns_of(relation.rows)):
        post_distinct(model, line, relation.excepted)


def _is_among(model: Model, row: Sequence[Form], listed: Sequence[Sequence[int]]) -> Test:
    return any_of(all_of(map(model.is_equal, row, values)) for values in listed)


def _are_equal(model: Model, one: Sequence[Form], other: Sequence[Form]) -> Test:
    return all_of(model.compares(a, "eq", b) for a, b in zip(one, other, strict=True))


@post_whole.register
def _distinct_lists(relation: kinds.DistinctLists, model: Model) -> None:
    if relation.excepted:
        for one, other in combinations(relation.rows, 2):
            model.require(
                any_of(
                    (
                        _is_among(model, one, relation.excepted),
                        opposite(_are_equal(model, one, other)),
                    )
                )
            )
    else:
        for xs, ys in combinations([list(map(model.variable, row)) for row in relation.rows], 2):
            post_lists_differ(model, list(zip(xs, ys, strict=True)))


def _post_equal_rows(
    model: Model, rows: Sequence[Sequence[Form]], excepted: Sequence[Sequence[int]]
) -> None:
    for one, other in combinations(rows, 2) if excepted else pairwise(rows):
        excuses = (_is_among(model, row, excepted) for row in (one, other))
        model.require(any_of((*excuses, _are_equal(model, one, other))))


@post_whole.register
def _equal_lists(relation: kinds.EqualLists, model: Model) -> None:
    _post_equal_rows(model, relation.rows, relation.excepted)


@post_whole.register
def _all_equal(relation: kinds.AllEqual, model: Model) -> None:
    _post_equal_rows(
        model, [[term] for term in relation.terms], [[value] for value in relation.excepted]
    )


@post_whole.register
def _ordered(relation: kinds.Ordered, model: Model) -> None:
    for term, length, following in relation.steps():
        model.require(
            model.compares(
                plus(term, length) if relation.lengths else term, relation.operator, following
            )
        )


@post_whole.register
def _lex(relation: kinds.Lex, model: Model) -> None:
    is_matrix = isinstance(relation, kinds.LexMatrix)
    for lines in (relation.rows, columns_of(relation.rows) if is_matrix else ()):
        rows = [list(map(model.variable, line)) for line in lines]
        for one, other in pairwise(rows if relation.operator in ("lt", "le") else rows[::-1]):
            flat = [x for pair in zip(one, other, strict=True) if pair[0] != pair[1] for x in pair]
            args = (2 + len(flat), relation.operator in ("lt", "gt"), *flat)
            c = model.post(model.shared(Lex), args, flat)
            for place, x in enumerate(flat):
                model.on_rise(c, x ^ (place & 1))


@post_whole.register
def _precedence(relation: kinds.Precedence, model: Model) -> None:
    variables = list(map(model.variable, relation.terms))
    propagator = Precedence(model.schedule, variables)
    for earlier, later in pairwise(relation.values):
        c = model.post(propagator, (earlier, later), variables)
        for x in variables:
            literals = opposite(model.has_value(x, earlier)), model.has_value(x, later)
            for literal in literals:
                if x in model.listings or not isinstance(literal, int):
                    model.on_change(c, [x])
                elif literal != FALSE:
                    model.on_true(c, literal)
    for value in relation.values if relation.covered else ():
        model.require(any_of(model.has_value(x, value) for x in variables))
