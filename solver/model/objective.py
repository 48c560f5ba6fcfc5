"""What a problem minimises or maximises."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from solver.errors import ModelError
from solver.model.whole import Stated, Terms, require_among, require_equal_lengths

Sense = Literal["minimize", "maximize"]
# Whole numbers must agree exactly, and other objectives to this share.
TOLERANCE = 1e-6
_COMBINE: dict[str, Callable[[list[int]], int]] = {
    "sum": sum,
    "product": math.prod,
    "minimum": min,
    "maximum": max,
    "nvalues": lambda values: len(set(values)),
}


def differ(one: float, other: float) -> bool:
    if isinstance(one, int) and isinstance(other, int):
        return one != other
    # As fractions, since a whole number may be too large for a float.
    distance, size = abs(Fraction(one) - Fraction(other)), abs(Fraction(other))
    return distance > TOLERANCE and distance > size * Fraction(TOLERANCE)


def beats(one: float, other: float, sense: str | None) -> bool:
    """With no sense, neither is known to be better."""
    return bool(sense) and (one < other) == (sense == "minimize") and differ(one, other)


@dataclass(eq=False)
class Objective(Stated):
    """The terms, each times its coefficient if there are any, put together by `combine`."""

    sense: Sense
    terms: Terms
    coefficients: Terms = ()
    combine: str = "sum"

    def check(self) -> None:
        require_among("the sense", self.sense, ("minimize", "maximize"))
        require_among("an objective's kind", self.combine, list(_COMBINE))
        require_equal_lengths(
            "the terms and coefficients", self.terms, self.coefficients or self.terms
        )
        if not self.terms and self.combine in ("minimum", "maximum"):
            raise ModelError(f"an empty list has no {self.combine}")

    def value(self, values: Sequence[int]) -> int | None:
        """On the values of its scope. None where it is undefined."""
        if (ground := self.with_values(values)) is None:
            return None
        factors = ground.coefficients or [1] * len(ground.terms)
        return _COMBINE[self.combine]([t * f for t, f in zip(ground.terms, factors, strict=True)])
