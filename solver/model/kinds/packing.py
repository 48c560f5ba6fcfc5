"""Constraints of scheduling and packing."""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, combinations

from solver.model.kinds.counting import scalar_product
from solver.model.whole import (
    Global,
    Number,
    Numbers,
    Rows,
    Terms,
    Test,
    Tests,
    require_equal_lengths,
)


@dataclass(eq=False)
class NoOverlap(Global):
    """Each box has an origin and a length in each dimension, and any two lie apart in one.

    With `zero_ignored`, a box with a length of zero may be anywhere.
    """

    kind = "no_overlap"
    origins: Rows
    lengths: Rows
    zero_ignored: bool = True

    def check(self) -> None:
        require_equal_lengths("the origins and the lengths", self.origins, self.lengths)
        require_equal_lengths("the boxes' dimensions", *self.origins, *self.lengths)

    def is_met(self) -> bool:
        boxes = [
            [(start, start + length) for start, length in zip(origin, lengths, strict=True)]
            for origin, lengths in zip(self.origins, self.lengths, strict=True)
            if not (self.zero_ignored and 0 in lengths)
        ]
        return all(
            any(a[1] <= b[0] or b[1] <= a[0] for a, b in zip(one, other, strict=True))
            for one, other in combinations(boxes, 2)
        )


@dataclass(eq=False)
class Cumulative(Global):
    """At every time, the heights of the tasks under way add up to what meets the condition."""

    kind = "cumulative"
    origins: Terms
    lengths: Terms
    heights: Terms
    condition: Test
    # If given, each is its task's origin plus its length.
    ends: Terms = ()

    def check(self) -> None:
        lists = self.origins, self.lengths, self.heights, self.ends or self.origins
        require_equal_lengths("the tasks' lists", *lists)

    def is_met(self) -> bool:
        ends = tuple(map(sum, zip(self.origins, self.lengths, strict=True)))
        changes = Counter[int]()
        for origin, end, height in zip(self.origins, ends, self.heights, strict=True):
            if origin < end:
                changes[origin] += height
                changes[end] -= height
        loads = accumulate((changes[time] for time in sorted(changes)), initial=0)
        return self.ends in ((), ends) and all(map(self.condition.is_met, loads))


@dataclass(eq=False)
class _InBins(Global):
    # Each item's.
    bins: Terms
    sizes: Numbers

    def check(self) -> None:
        require_equal_lengths("the items and their sizes", self.bins, self.sizes)

    def loads(self) -> Counter[int]:
        loads = Counter[int]()
        for number, size in zip(self.bins, self.sizes, strict=True):
            loads[number] += size
        return loads


@dataclass(eq=False)
class BinPacking(_InBins):
    """The load of each bin that has an item meets the condition."""

    kind = "bin_packing"
    condition: Test

    def is_met(self) -> bool:
        return all(map(self.condition.is_met, self.loads().values()))


@dataclass(eq=False)
class BinLoads(_InBins):
    """There is one bin for each condition, from `start`, and its load meets that."""

    kind = "bin_loads"
    conditions: Tests
    start: Number = 0

    def is_met(self) -> bool:
        loads, tests = self.loads(), dict(enumerate(self.conditions, self.start))
        return loads.keys() <= tests.keys() and all(t.is_met(loads[b]) for b, t in tests.items())


@dataclass(eq=False)
class Knapsack(Global):
    """The total weight meets one condition, and the total profit the other."""

    kind = "knapsack"
    terms: Terms
    weights: Numbers
    weight_condition: Test
    profits: Numbers
    profit_condition: Test

    def check(self) -> None:
        require_equal_lengths("the items' lists", self.terms, self.weights, self.profits)

    def is_met(self) -> bool:
        weight, profit = (scalar_product(self.terms, c) for c in (self.weights, self.profits))
        return self.weight_condition.is_met(weight) and self.profit_condition.is_met(profit)
