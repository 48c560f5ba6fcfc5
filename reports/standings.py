"""Compares configurations fairly: only on searches that all of them ran."""

import math
from statistics import median
from typing import NamedTuple

from reports.figures import METRICS
from reports.source import SOLVED, Row, configuration, grouped

SEARCHES = """
    SELECT instance_id, instance, generator, goal, algorithm, ordering, repetition,
           status, cpu_seconds, visits, checks
    FROM results WHERE campaign_id = {id}
    ORDER BY instance_id, goal, algorithm, ordering, repetition"""
MOST_COHORTS = 30


class Task(NamedTuple):
    """An instance and a goal. Each configuration's costs are in the order of METRICS."""

    instance_id: int
    instance: str
    family: str
    costs: dict[str, list[float | None]]


class Cohort(NamedTuple):
    configurations: list[str]
    tasks: list[Task]

    def title(self) -> str:
        families = ", ".join(dict.fromkeys(task.family for task in self.tasks))
        sizes = {"configuration": len(self.configurations), "instance": len(self.tasks)}
        return (
            " on ".join(f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in sizes.items())
            + f" ({families})"
        )


def median_cost(rows: list[Row], column: str) -> float | None:
    """An unsolved run counts as infinitely slow. None if the cost is not known."""
    costs = [row[column] if row["status"] in SOLVED else math.inf for row in rows]
    return None if None in costs else median(costs)


def tasks_of(rows: list[Row]) -> list[Task]:
    tasks = []
    for runs in grouped(rows, lambda row: (row["instance_id"], row["goal"])).values():
        costs = {
            name: [median_cost(repetitions, column) for column, _ in METRICS.values()]
            for name, repetitions in grouped(runs, configuration).items()
        }
        tasks.append(Task(runs[0]["instance_id"], runs[0]["instance"], runs[0]["generator"], costs))
    return tasks


def cohorts_of(tasks: list[Task]) -> list[Cohort]:
    """One for each set of configurations that met on some task, the best evidence first."""
    sets = list(dict.fromkeys(frozenset(task.costs) for task in tasks))[: 10 * MOST_COHORTS]
    cohorts = [
        Cohort(sorted(names), [t for t in tasks if names <= t.costs.keys()]) for names in sets
    ]
    cohorts.sort(key=lambda c: (-(len(c.configurations) - 1) * len(c.tasks), -len(c.tasks)))
    return cohorts[:MOST_COHORTS]


def times(cohort: Cohort, name: str) -> list[float]:
    return [task.costs[name][0] or 0.0 for task in cohort.tasks]


def ranking(cohort: Cohort, cpu_limit: float | None) -> list[Row]:
    """By PAR2: the mean CPU time, where an unsolved search counts as twice the limit."""
    rows: list[Row] = []
    for name in cohort.configurations:
        solved = [time for time in times(cohort, name) if math.isfinite(time)]
        penalties = 2 * (cpu_limit or 0) * (len(cohort.tasks) - len(solved))
        par2 = (sum(solved) + penalties) / len(cohort.tasks)
        rows.append(
            {
                "configuration": name,
                "solved": len(solved),
                "out_of": len(cohort.tasks),
                "par2": par2,
            }
        )
    return sorted(rows, key=lambda row: row["par2"])
