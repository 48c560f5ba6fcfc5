"""Everything about a run that can be plotted: its costs, its objective, and each counter."""

import math
from statistics import median
from typing import Any, NamedTuple

from reports.source import Row

# The columns of `results` and `answers` that the built-in measures and their medians read.
COLUMNS = """ending, solved, total_seconds, cpu_seconds, visits, checks, peak_memory_mb,
           scored_objective, sense"""
COUNTERS = """
    SELECT run_id, name, value, unit, better FROM metrics
    WHERE {} AND name NOT IN ('visits', 'checks') ORDER BY run_id, name"""


class Measure(NamedTuple):
    name: str
    # The key of a run's row.
    column: str
    axis: str
    more_is_better: bool = False


# Rankings are by the first: an algorithm must not win by moving its work into set-up.
TIME = Measure("time", "total_seconds", "CPU time with set-up (s)")
MEMORY = Measure("memory", "peak_memory_mb", "Peak memory (MB)")
OBJECTIVE = Measure("objective", "scored_objective", "Objective")
BUILT_IN = (
    TIME,
    Measure("search time", "cpu_seconds", "CPU time of the search (s)"),
    Measure("visits", "visits", "Visits"),
    Measure("checks", "checks", "Checks"),
    MEMORY,
    OBJECTIVE,
)


def add_counters(runs: list[Row], counters: list[Row]) -> tuple[list[Row], list[Measure]]:
    """The runs with their counters, and the measures that any of them has."""
    by_id, reported = {run["run_id"]: run for run in runs}, {}
    # The rows that were given stay as their query made them.
    by_id |= {n: dict(by_id[n]) for n in {row["run_id"] for row in counters} & by_id.keys()}
    taken = {measure.name for measure in BUILT_IN}
    for row in (row for row in counters if row["run_id"] in by_id):
        name, column = row["name"], f"counter {row['name']}"
        by_id[row["run_id"]][column] = row["value"]
        if name not in reported:
            axis = f"{name} ({row['unit']})" if row["unit"] else name
            title = f"{name}, as reported" if name in taken else name
            reported[name] = Measure(title, column, axis, row["better"] == "more")
    known = [m for m in BUILT_IN if m is TIME or any(run[m.column] is not None for run in runs)]
    return list(by_id.values()), known + sorted(reported.values())


def median_cost(runs: list[Row], measure: Measure) -> float | None:
    """By the rules of `standings`. Infinite if unsolved; None if unknown, or with no solution."""
    if len(runs) == 1 and runs[0]["solved"]:
        return runs[0].get(measure.column)
    if any(run["ending"] == "refuted" for run in runs):
        return None if measure is OBJECTIVE else math.inf
    if measure is OBJECTIVE:
        found = [run[measure.column] for run in runs if run[measure.column] is not None]
        found.sort(reverse=runs[0]["sense"] == "maximize")
        return found[len(runs) // 2] if len(runs) // 2 < len(found) else None
    worst = -math.inf if measure.more_is_better else math.inf
    costs: list[Any] = [run.get(measure.column) if run["solved"] else worst for run in runs]
    if None in costs:
        return None
    return middle if math.isfinite(middle := median(costs)) else math.inf
