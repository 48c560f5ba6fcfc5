"""Constraints that pick one member of a list, or tie places to values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from solver.errors import ModelError
from solver.model.whole import (
    Global,
    Number,
    One,
    Rows,
    Terms,
    Test,
    require_among,
    require_equal_lengths,
)

RANKS = ("any", "first", "last")


def _ranked(places: list[int], rank: str) -> list[int]:
    return {"any": places, "first": places[:1], "last": places[-1:]}[rank]


@dataclass(eq=False)
class Extreme(Global):
    """False for an empty list."""

    operator: ClassVar[str]
    terms: Terms
    condition: Test

    def extreme(self) -> int:
        values: Sequence[int] = self.terms
        return max(values) if self.operator == "max" else min(values)

    def is_met(self) -> bool:
        return bool(self.terms) and self.condition.is_met(self.extreme())


class Maximum(Extreme):
    """The largest value meets the condition."""

    kind, operator = "maximum", "max"


class Minimum(Extreme):
    """The smallest value meets the condition."""

    kind, operator = "minimum", "min"


@dataclass(eq=False)
class ExtremeArg(Extreme):
    rank: str = "any"
    start: Number = 0

    def check(self) -> None:
        require_among("the rank", self.rank, RANKS)

    def is_met(self) -> bool:
        best = self.extreme() if self.terms else None
        places = [place for place, term in enumerate(self.terms, self.start) if term == best]
        return any(map(self.condition.is_met, _ranked(places, self.rank)))


class MaximumArg(ExtremeArg):
    """Any, the first or the last place of the largest value meets the condition."""

    kind, operator = "maximum_arg", "max"


class MinimumArg(ExtremeArg):
    """Any, the first or the last place of the smallest value meets the condition."""

    kind, operator = "minimum_arg", "min"


@dataclass(eq=False)
class Member(Global):
    """Some term meets the condition."""

    kind = "member"
    takes_strings = "always"
    terms: Terms
    condition: Test

    def is_met(self) -> bool:
        return any(map(self.condition.is_met, self.terms))


@dataclass(eq=False)
class Element(Global):
    """The term at `index` meets the condition; and by `rank`, is the first or last that does."""

    kind = "element"
    takes_strings = "always"
    terms: Terms
    index: One
    condition: Test
    rank: str = "any"
    start: Number = 0

    def check(self) -> None:
        require_among("the rank", self.rank, RANKS)

    def is_met(self) -> bool:
        numbered = enumerate(self.terms, self.start)
        return self.index in _ranked(
            [i for i, t in numbered if self.condition.is_met(t)], self.rank
        )


@dataclass(eq=False)
class ElementMatrix(Global):
    """The term at `row` and `column` meets the condition."""

    kind = "element_matrix"
    takes_strings = "always"
    rows: Rows
    row: One
    column: One
    condition: Test
    first_row: Number = 0
    first_column: Number = 0

    def check(self) -> None:
        require_equal_lengths("the rows", *self.rows)

    def is_met(self) -> bool:
        row, column = self.row - self.first_row, self.column - self.first_column
        is_inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return is_inside and self.condition.is_met(self.rows[row][column])


@dataclass(eq=False)
class Channel(Global):
    """Each term is a place in `others`, where its own place stands. The lists may be one."""

    kind = "channel"
    terms: Terms
    others: Terms
    start: Number = 0
    others_start: Number = 0

    def check(self) -> None:
        if len(self.terms) > len(self.others):
            raise ModelError("the first list cannot be longer than the second")

    def is_met(self) -> bool:
        others = dict(enumerate(self.others, self.others_start))
        return all(others.get(term) == place for place, term in enumerate(self.terms, self.start))


@dataclass(eq=False)
class OneHot(Global):
    """The term at `index` is 1, and no other is."""

    kind = "one_hot"
    terms: Terms
    index: One
    start: Number = 0

    def is_met(self) -> bool:
        return [i for i, term in enumerate(self.terms, self.start) if term == 1] == [self.index]
