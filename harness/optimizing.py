"""Finds the shortest ruler or plan, by growing the length from a lower bound."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from generators import GENERATORS, InstanceSpec, audited, generate
from generators.base import GrowingSpec
from solver import Problem, Result, SpecError, solve
from solver.configuration import Configuration
from solver.watching import require_time_limit

log = logging.getLogger(__name__)


class Attempt(NamedTuple):
    spec: GrowingSpec
    length: int
    problem: Problem
    result: Result


def nothing_to_optimize(spec: InstanceSpec) -> SpecError:
    families = ", ".join(g.name for g in GENERATORS if issubclass(g, GrowingSpec))
    cause = f"it has no objective, and only {families} have a length to optimize"
    return SpecError(f"instance {str(spec)!r}: {cause}")


def require_growing(spec: InstanceSpec) -> GrowingSpec:
    if not isinstance(spec, GrowingSpec):
        raise nothing_to_optimize(spec)
    return spec


def warn_of_ignored_length(spec: GrowingSpec) -> None:
    if getattr(spec, spec.growing) is not None:
        log.warning("%s: %s is ignored: the search starts from a lower bound", spec, spec.growing)


def attempts(
    spec: GrowingSpec, configuration: Configuration, time_limit: float | None, folder: Path = Path()
) -> Iterator[Attempt]:
    """The last is the optimum if it is `sat`. `time_limit` is for all of the searches together."""
    require_time_limit(time_limit)
    attempt: GrowingSpec | None = spec.first_attempt(folder)
    while attempt:
        problem = generate(attempt, folder)
        result = audited(
            problem, solve(problem, *configuration, time_limit=time_limit, forecast_seconds=0)
        )
        yield Attempt(attempt, attempt.length_given(folder), problem, result)
        attempt = attempt.next_attempt(folder) if result.status == "unsat" else None
        if time_limit is not None:
            # With nothing left, the next search stops at once and reports the timeout.
            time_limit = max(time_limit - result.cpu_seconds - result.setup_seconds, 1e-9)
