"""Posts bin packing and knapsacks."""

from collections.abc import Sequence

from solver.kernel.cp.atoms import TRUE
from solver.model import kinds
from solver.model.forms import Form
from solver.posting.comparing import number
from solver.posting.kinds.counting import occurrences, require_meeting, require_totals, values_taken
from solver.posting.model import Model, post_whole
from solver.posting.tests import any_of


def fewest_bins(sizes: Sequence[int], capacity: int) -> int:
    """Martello and Toth's L2: items over half a bin need one each, and small ones fill them up."""
    best, large = 0, [size for size in sizes if 2 * size > capacity]
    for least in {0, *(size for size in sizes if 2 * size <= capacity)}:
        room = sum(capacity - size for size in large if size <= capacity - least)
        small = sum(size for size in sizes if least <= size and 2 * size <= capacity)
        best = max(best, len(large) + max(0, -((room - small) // capacity)))
    return best


def _note_bins_needed(
    model: Model, relation: kinds.BinPacking | kinds.BinLoads, capacity: int
) -> None:
    if capacity > 0 and min(relation.sizes, default=0) >= 0 and len(set(relation.sizes)) <= 2000:
        items = tuple(model.shifted(form)[0] for form in relation.bins)
        if not any(model.shifted(form)[1] for form in relation.bins):
            model.bins_needed[items] = fewest_bins(relation.sizes, capacity)


@post_whole.register
def _bin_packing(relation: kinds.BinPacking, model: Model) -> None:
    condition, bins = relation.condition, values_taken(model, relation.bins)
    if bins is None:
        # Each item's own bin is the one that it shares with the others.
        for load in occurrences(model, relation.bins, relation.bins, relation.sizes):
            require_meeting(model, load, condition)
        return
    loads = occurrences(model, relation.bins, list(map(number, bins)), relation.sizes)
    if model.meets(number(0), condition) == TRUE:
        require_totals(model, loads, [condition] * len(loads), sum(relation.sizes), is_all=True)
    else:
        for own, load in zip(bins, loads, strict=True):
            is_used = model.literal(any_of(model.is_equal(item, own) for item in relation.bins))
            model.require(model.meets(load, condition), is_used)
    if condition.operator in ("le", "lt", "eq"):
        _note_bins_needed(model, relation, model.range_of(condition.operands[0])[1])


@post_whole.register
def _bin_loads(relation: kinds.BinLoads, model: Model) -> None:
    bins = range(relation.start, relation.start + len(relation.conditions))
    for item in relation.bins:
        model.require(model.is_within(item, bins.start, bins.stop - 1))
    loads = occurrences(model, relation.bins, list(map(number, bins)), relation.sizes)
    require_totals(model, loads, relation.conditions, sum(relation.sizes), is_all=True)
    if bins and all(test.operator in ("le", "lt", "eq") for test in relation.conditions):
        _note_bins_needed(
            model, relation, max(model.range_of(t.operands[0])[1] for t in relation.conditions)
        )


@post_whole.register
def _knapsack(relation: kinds.Knapsack, model: Model) -> None:
    sides = (
        (relation.weights, relation.weight_condition),
        (relation.profits, relation.profit_condition),
    )
    for factors, condition in sides:
        require_meeting(model, Form.total(zip(relation.terms, factors, strict=True)), condition)
