"""Posts the constraints that count and add, as sums whose terms may be atoms."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from solver.kernel.cp.atoms import FALSE, TRUE
from solver.kernel.cp.propagators.n_values import NValues
from solver.model import kinds
from solver.model.forms import Form
from solver.model.terms import Condition
from solver.posting.comparing import number, single
from solver.posting.distinct import post_lists_differ
from solver.posting.model import Model, post_whole
from solver.posting.tests import Test, all_of, any_of, opposite
from solver.posting.variables import distinct

# The most labels for which nValues has a variable for each value.
MOST_LABELS = 500_000


def total(forms: Iterable[Form]) -> Form:
    return Form.total((form, 1) for form in forms)


def weighted(model: Model, terms: Sequence[Form], factors: Sequence[Form]) -> Form:
    return Form.total(
        (model.product(term, factor), 1) if factor.coefficients else (term, factor.constant)
        for term, factor in zip(terms, factors, strict=True)
    )


def require_meeting(model: Model, form: Form, condition: Condition) -> None:
    """A sum that is compared with many operands is added up only once."""
    if len(condition.operands) > 2 or condition.operator in ("in", "notin", "outside"):
        form = Form({model.variable(form): 1})
    model.require(model.meets(form, condition))


def occurrences(
    model: Model, terms: Sequence[Form], values: Sequence[Form], weights: Sequence[int] = ()
) -> list[Form]:
    """For each value, the number of terms that have it, or their total weight."""
    weighted = list(zip(terms, map(model.shifted, terms), weights or [1] * len(terms), strict=True))
    counts = []
    for value in values:
        atoms, others = dict[int, int](), []
        for term, (x, offset), weight in weighted:
            test = (
                model.compares(term, "eq", value)
                if value.coefficients
                else model.has_value(x, value.constant - offset)
            )
            if isinstance(test, int) and test & 3 == 1:
                atoms[test] = atoms.get(test, 0) + weight
            elif test != FALSE:
                others.append((model.counted(test), weight))
        counts.append(Form.total(((Form(atoms), 1), *others)))
    return counts


def values_taken(model: Model, terms: Sequence[Form]) -> list[int] | None:
    """None if there are too many."""
    shifted = list(map(model.shifted, terms))
    if sum(model.size(x) for x, _ in shifted) > MOST_LABELS or any(
        model.size(x) > 2048 for x, _ in shifted
    ):
        return None
    domains = {(model.domain_key(x), offset): model.values_of(x) + offset for x, offset in shifted}
    values: list[int] = distinct(np.concatenate([*domains.values(), np.zeros(0, int)])).tolist()
    return values


def count_values(model: Model, terms: Sequence[Form], excepted: Sequence[int] = ()) -> Form:
    shifted = list(map(model.shifted, terms))
    count = model.new_variable(int(bool(terms) and not excepted), len(terms))
    if (tests := _first_uses(model, terms, excepted)) is None:
        variables = list(map(model.variable, terms))
        propagator = NValues(model.schedule, variables, sorted(set(excepted)), count)
        model.on_change(model.post(propagator, (), (*variables, count)), (*variables, count))
    else:
        model.require(model.compares(total(map(model.counted, tests)), "eq", single(count)))
    if not excepted and not any(offset for _, offset in shifted):
        model.bins_used[tuple(x for x, _ in shifted)] = single(count)
    return single(count)


def _first_uses(model: Model, terms: Sequence[Form], excepted: Sequence[int]) -> list[Test] | None:
    """One holds for each value that is used: by value or by term, whichever is smaller; or None."""
    shifted = list(map(model.shifted, terms))
    pairs, labels = 4 * len(terms) * (len(terms) - 1), sum(model.size(x) for x, _ in shifted)
    if pairs > labels and (values := values_taken(model, terms)) is not None:
        wanted = (value for value in values if value not in excepted)
        return [
            any_of(model.has_value(x, value - offset) for x, offset in shifted) for value in wanted
        ]
    if pairs > MOST_LABELS // 50:
        return None
    others = [*map(number, excepted), *terms]
    return [
        all_of(model.compares(term, "ne", other) for other in others[:place])
        for place, term in enumerate(terms, len(excepted))
    ]


@post_whole.register
def _weighted_sum(relation: kinds.WeightedSum, model: Model) -> None:
    require_meeting(
        model, weighted(model, relation.terms, relation.coefficients), relation.condition
    )


@post_whole.register
def _count(relation: kinds.Count, model: Model) -> None:
    if len(relation.values) == 1:
        (count,) = occurrences(model, relation.terms, relation.values)
    elif any(value.coefficients for value in relation.values):
        among = Condition("in", tuple(relation.values))
        count = total(model.counted(model.meets(term, among)) for term in relation.terms)
    else:
        count = total(
            _is_among(model, term, {value.constant for value in relation.values})
            for term in relation.terms
        )
    require_meeting(model, count, relation.condition)


def _is_among(model: Model, term: Form, values: set[int]) -> Form:
    x, offset = model.shifted(term)
    wanted = {value - offset for value in values}
    if model.size(x) > 2048:
        return model.counted(any_of(model.has_value(x, value) for value in sorted(wanted)))
    # Said both ways, so that it is known as soon as the domain lies on either side.
    tests = [(value in wanted, model.has_value(x, value)) for value in model.values_of(x).tolist()]
    inside, outside = (
        any_of(test for is_wanted, test in tests if is_wanted == side) for side in (True, False)
    )
    if isinstance(inside, int) or isinstance(outside, int):
        return model.counted(inside if isinstance(inside, int) else opposite(outside))
    if (key := ("among", inside)) not in model.built:
        model.built[key] = True
        model.require(any_of((model.literal(inside), outside)))
    return model.counted(inside)


@post_whole.register
def _n_values(relation: kinds.NValues, model: Model) -> None:
    terms = relation.terms
    allowed = [model.meets(number(count), relation.condition) for count in range(1, len(terms) + 1)]
    if terms and not relation.excepted and allowed == [FALSE, *[TRUE] * (len(terms) - 1)]:
        post_lists_differ(model, list(pairwise(map(model.variable, terms))))
        return
    require_meeting(
        model, count_values(model, relation.terms, relation.excepted), relation.condition
    )


def require_totals(
    model: Model, sums: Sequence[Form], tests: Sequence[Condition], whole: int, is_all: bool
) -> None:
    """Each sum meets its condition; and together they make up the whole, or at most that."""
    totals = []
    for form, test in zip(sums, tests, strict=True):
        own = test.operands[0] if test.operator == "eq" else Form({model.variable(form): 1})
        model.require(
            model.compares(form, "eq", own) if test.operator == "eq" else model.meets(own, test)
        )
        totals.append(own)
    model.require(model.compares(total(totals), "eq" if is_all else "le", number(whole)))


@post_whole.register
def _cardinality(relation: kinds.Cardinality, model: Model) -> None:
    terms, values = relation.terms, relation.values
    counts = occurrences(model, terms, values)
    for term in terms if relation.closed else ():
        model.require(model.meets(term, Condition("in", tuple(values))))
    constants = {value.constant for value in values if not value.coefficients}
    if len(constants) == len(values):
        taken = values_taken(model, terms)
        is_all = relation.closed or (taken is not None and constants.issuperset(taken))
        require_totals(model, counts, relation.occurs, len(terms), is_all)
    else:
        for count, test in zip(counts, relation.occurs, strict=True):
            require_meeting(model, count, test)
