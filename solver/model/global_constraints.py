"""Relations on any number of variables, which have propagators of their own."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np

from solver.errors import ModelError, Unsupported
from solver.model.domain import Domain
from solver.model.integers import LARGEST_VALUE, IntArray, integer_array, whole_numbers
from solver.model.relations import Arrays, Relation

# In a row of a ShortTable, matches every value.
STAR = -LARGEST_VALUE


class AllDifferent(Relation):
    """No value appears twice, apart from those `excepted`."""

    kind = "all_different"

    def __init__(self, excepted: Iterable[int] = ()) -> None:
        self.excepted = tuple(Domain(excepted).values.tolist())

    def stored(self, arrays: Arrays) -> list[Any]:
        return [self.excepted]

    def holds(self, values: Sequence[int]) -> bool:
        counted = [value for value in values if value not in self.excepted]
        return len(set(counted)) == len(counted)

    def validate(self, domains: Sequence[Domain]) -> None:
        """Any domains will do."""


class Sum(Relation):
    """The weighted sum lies between `low` and `high` or, with `inside=False`, does not."""

    kind = "sum"

    def __init__(
        self,
        coefficients: Iterable[int],
        low: int | None = None,
        high: int | None = None,
        inside: bool = True,
    ) -> None:
        self.coefficients = whole_numbers(coefficients, "coefficients")
        ends = [-LARGEST_VALUE if low is None else low, LARGEST_VALUE if high is None else high]
        self.low, self.high = whole_numbers(ends, "a sum's limits")
        self.inside = bool(inside)

    def stored(self, arrays: Arrays) -> list[Any]:
        return [self.coefficients, self.low, self.high, self.inside]

    def holds(self, values: Sequence[int]) -> bool:
        total = sum(c * value for c, value in zip(self.coefficients, values, strict=True))
        return (self.low <= total <= self.high) == self.inside

    def validate(self, domains: Sequence[Domain]) -> None:
        if len(domains) != len(self.coefficients):
            raise ModelError(f"{len(self.coefficients)} coefficients for {len(domains)} variables")
        if (
            sum(abs(c) * d.reach for c, d in zip(self.coefficients, domains, strict=True))
            > LARGEST_VALUE
        ):
            raise Unsupported("a sum could pass 2^60 on these domains")


class ShortTable(Relation):
    """A table whose rows may have STAR."""

    kind = "short_table"

    def __init__(self, rows: Iterable[Sequence[int]] | IntArray, allowed: bool = True) -> None:
        self.rows = integer_array(
            rows if isinstance(rows, np.ndarray) else list(rows), "table rows"
        )
        self.allowed = bool(allowed)

    def stored(self, arrays: Arrays) -> list[Any]:
        return [arrays(self.rows), self.allowed]

    @classmethod
    def restored(cls, stored: list[Any], arrays: Arrays) -> Self:
        return cls(arrays(stored[0]), stored[1])

    def holds(self, values: Sequence[int]) -> bool:
        matches = (self.rows == np.array(values, np.int64)) | (self.rows == np.int64(STAR))
        return bool(matches.all(axis=1).any()) == self.allowed

    def validate(self, domains: Sequence[Domain]) -> None:
        if self.rows.ndim != 2 or self.rows.shape[1] != len(domains):
            raise ModelError(f"a short table needs one or more rows of {len(domains)} values")
