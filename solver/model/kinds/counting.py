"""Constraints that count and add."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from solver.model.whole import Global, Numbers, Terms, Test, Tests, require_equal_lengths


def scalar_product(one: Iterable[int], other: Iterable[int]) -> int:
    return sum(a * b for a, b in zip(one, other, strict=True))


@dataclass(eq=False)
class WeightedSum(Global):
    """Sum, for any terms, coefficients and condition."""

    kind = "weighted_sum"
    terms: Terms
    coefficients: Terms
    condition: Test

    def check(self) -> None:
        require_equal_lengths("the terms and the coefficients", self.terms, self.coefficients)

    def is_met(self) -> bool:
        return self.condition.is_met(scalar_product(self.terms, self.coefficients))


@dataclass(eq=False)
class Count(Global):
    """The number of terms that have one of the `values` meets the condition."""

    kind = "count"
    takes_strings = "always"
    terms: Terms
    values: Terms
    condition: Test

    def is_met(self) -> bool:
        return self.condition.is_met(sum(term in self.values for term in self.terms))


@dataclass(eq=False)
class NValues(Global):
    """The number of different values, apart from those `excepted`, meets the condition."""

    kind = "n_values"
    takes_strings = "always"
    terms: Terms
    condition: Test
    excepted: Numbers = ()

    def is_met(self) -> bool:
        return self.condition.is_met(len(set(self.terms) - set(self.excepted)))


@dataclass(eq=False)
class Cardinality(Global):
    """How often each of `values` occurs meets its condition. If `closed`, no other does occur."""

    kind = "cardinality"
    takes_strings = "always"
    terms: Terms
    values: Terms
    occurs: Tests
    closed: bool = False

    def check(self) -> None:
        require_equal_lengths("the values and their occurrences", self.values, self.occurs)

    def is_met(self) -> bool:
        counts = Counter(self.terms)
        if self.closed and not counts.keys() <= set(self.values):
            return False
        return all(t.is_met(counts[v]) for v, t in zip(self.values, self.occurs, strict=True))
