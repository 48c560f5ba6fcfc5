from itertools import combinations

from solver.decomposition.builder import Builder
from solver.decomposition.comparison import any_of
from solver.decomposition.rules import MOST_ADDED, decompose
from solver.model import kinds
from solver.model.kinds.graphs import ANYTHING
from solver.model.terms import Condition, call


@decompose.register
def _(boxes: kinds.NoOverlap, builder: Builder) -> None:
    for one, other in combinations(zip(boxes.origins, boxes.lengths, strict=True), 2):
        ways = [
            f"le(add({origin},{length}),{start})"
            for (origins, lengths), (starts, _) in ((one, other), (other, one))
            for origin, length, start in zip(origins, lengths, starts, strict=True)
        ]
        for length in (*one[1], *other[1]) if boxes.zero_ignored else ():
            low, high = builder.bounds(length)
            ways += [f"eq({length},0)"] * (low <= 0 <= high)
        builder.require(any_of(*ways))


@decompose.register
def _(cumulative: kinds.Cumulative, builder: Builder) -> None:
    """With no negative height, the load is highest where some task starts."""
    tasks = list(zip(cumulative.origins, cumulative.lengths, strict=True))
    if (
        cumulative.condition.operator not in ("le", "lt")
        or any(builder.bounds(height)[0] < 0 for height in cumulative.heights)
        or 3 * len(tasks) ** 2 > MOST_ADDED
    ):
        builder.by_definition(cumulative)
        return
    for (origin, length), end in zip(tasks, cumulative.ends, strict=False):
        builder.require(f"eq(add({origin},{length}),{end})")
    builder.sum([], None, cumulative.condition)
    for time in dict.fromkeys(cumulative.origins):
        running = [builder.truth(f"and(le({o},{time}),lt({time},add({o},{n})))") for o, n in tasks]
        builder.sum(running, cumulative.heights, cumulative.condition)


@decompose.register
def _(packing: kinds.BinPacking, builder: Builder) -> None:
    low, high = builder.hull(packing.bins)
    if len(packing.bins) * (high - low + 1) > MOST_ADDED:
        builder.by_definition(packing)
        return
    for number in range(low, high + 1):
        inside = [builder.truth(f"eq({item},{number})") for item in packing.bins]
        test = packing.condition
        if all(isinstance(operand, int) for operand in test.operands) and test.is_met(0):
            builder.sum(inside, packing.sizes, test)
        else:
            load = builder.single(builder.weighted(inside, packing.sizes).term())
            builder.require_any([f"not({any_of(*inside)})", test.on(load)])


@decompose.register
def _(packing: kinds.BinLoads, builder: Builder) -> None:
    tests = dict(enumerate(packing.conditions, packing.start))
    for item in packing.bins:
        builder.require(call("in", item, *tests))
    if len(packing.bins) * len(tests) > MOST_ADDED:
        builder.by_definition(packing)
        return
    for number, test in tests.items():
        builder.sum([builder.truth(f"eq({i},{number})") for i in packing.bins], packing.sizes, test)


@decompose.register
def _(knapsack: kinds.Knapsack, builder: Builder) -> None:
    builder.sum(knapsack.terms, knapsack.weights, knapsack.weight_condition)
    builder.sum(knapsack.terms, knapsack.profits, knapsack.profit_condition)


@decompose.register
def _(flow: kinds.Flow, builder: Builder) -> None:
    for node, balance in enumerate(flow.balance):
        signs = [(source == node) - (target == node) for source, target in flow.arcs]
        builder.sum(flow.terms, signs, Condition("eq", (balance,)))
    if flow.weights or flow.condition != ANYTHING:
        builder.sum(flow.terms, flow.weights or [0] * len(flow.terms), flow.condition)
