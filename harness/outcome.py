"""What one run gave. It crosses from a run's process to the store as this record."""

from dataclasses import dataclass, field
from enum import StrEnum

from solver import Estimate, Forecast, Improvement

# In a message, before the reason that a solution could not be checked.
UNVERIFIED = "unverified: "
LIMITS = ("timeout", "memout")


class Method(StrEnum):
    """How a run was measured. Its memory and its limits compare only within one method."""

    # Our solver, loading the stored problem.
    STORED = "stored"
    # Our solver, reading the instance's file.
    READ = "read"
    OUTSIDE = "outside"


@dataclass
class Outcome:
    """The view `results` has the meaning of each field. None is for what is not known."""

    status: str
    message: str | None = None
    cpu_seconds: float = 0.0
    setup_seconds: float = 0.0
    wall_seconds: float = 0.0
    peak_memory_mb: float | None = None
    reference_seconds: float | None = None
    output: str | None = None
    command: str | None = None
    machine: str | None = None
    solver_build: str | None = None
    method: Method | None = None

    solutions: int | None = None
    solution: dict[str, int | str] | None = None
    verified: bool | None = None
    objective: float | None = None
    optimal: bool | None = None
    improvements: list[Improvement] = field(default_factory=list)
    counters: dict[str, float] = field(default_factory=dict)

    visits: int | None = None
    checks: int | None = None
    levels: list[int] | None = None
    sampled_visits: int | None = None
    whole_tree: bool | None = None
    estimate: Estimate | None = None
    forecast: Forecast | None = None

    def __post_init__(self) -> None:
        # A file name that is not UTF-8 leaves surrogates, which the database would refuse.
        self.message = self.message and self.message.encode(errors="backslashreplace").decode()


def failure(message: str) -> Outcome:
    return Outcome("error", message)
