"""Declares a number that runs report, or that follows from what they report."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from harness.outcome import Outcome
from solver import SpecError

__all__ = ["Metric", "Outcome"]


@dataclass(frozen=True)
class Metric:
    """Without `derive`, it describes the solvers' own counter of this name."""

    name: str
    unit: str = ""
    better: Literal["less", "more"] = "less"
    # Whether one build always gives the same value. If so, verdicts judge any change in it.
    exact: bool = False
    # Gives None for a run that has no such number.
    derive: Callable[[Outcome], float | None] | None = None

    def __post_init__(self) -> None:
        if not self.name or self.name != self.name.strip().lower():
            raise SpecError(f"a metric needs a name in lower case, not {self.name!r}")
        if self.better not in ("less", "more"):
            raise SpecError(f'{self.name}: better must be "less" or "more", not {self.better!r}')


# Our solver's counters, which have columns of their own.
OWN_COUNTS = ("visits", "checks")
INSTRUCTIONS = "instructions"


def numbers_of(outcome: Outcome) -> dict[str, float]:
    """Every metric that it has, by name."""
    numbers = outcome.counters | {name: getattr(outcome, name) for name in OWN_COUNTS}
    numbers |= {INSTRUCTIONS: outcome.count.instructions} if outcome.count else {}
    return {name: value for name, value in numbers.items() if value is not None}
