"""Compares configurations fairly: only on searches that all of them ran."""

import math
import re
from statistics import fmean, median
from typing import NamedTuple

from reports import answers
from reports.figures import METRICS
from reports.source import SOLVED, Row, configuration, grouped

SEARCHES = f"""
    SELECT instance, generator, {answers.COLUMNS}, repetition, seed,
           total_seconds AS seconds, cpu_seconds, visits, checks, solver_build, setup_seconds,
           estimated_total_seconds, estimated_seconds_low, estimated_seconds_high,
           estimate_is_upper_bound
    FROM results WHERE campaign_id = {{id}}
    ORDER BY instance_id, goal, solver, ordering, seed, repetition"""
# Rankings are by the first: an algorithm must not win by moving its work into set-up.
COSTS = {
    "time": ("seconds", "CPU time with set-up (s)"),
    "search time": METRICS["time"],
    "visits": METRICS["visits"],
    "checks": METRICS["checks"],
}
_GROWING_KEY = re.compile(r"(?<=[:,])(length|steps|colours)=\d+(,|$)")
MOST_COHORTS = 30


class Task(NamedTuple):
    """An instance and a goal. Each configuration's costs are in the order of COSTS."""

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


def tasks_of(rows: list[Row], is_finished: bool = True) -> list[Task]:
    """`rows` have been through `answers.checked`."""
    fixed = [row for row in rows if not _is_attempt(row)]
    groups = [
        *grouped(fixed, lambda row: (row["instance_id"], row["goal"])).values(),
        *grouped(_optimizations(rows, is_finished), lambda row: row["instance"]).values(),
    ]
    tasks = []
    for runs in groups:
        costs = {
            name: [median_cost(repetitions, column) for column, _ in COSTS.values()]
            for name, repetitions in grouped(runs, configuration).items()
        }
        tasks.append(Task(runs[0]["instance_id"], runs[0]["instance"], runs[0]["generator"], costs))
    return tasks


def _is_attempt(row: Row) -> bool:
    """At a generated optimum, such as a ruler of one length. An objective takes one run."""
    return row["goal"] == "optimize" and row["sense"] is None


def _optimizations(rows: list[Row], is_finished: bool) -> list[Row]:
    """One row for all the attempts at an optimum, with their costs added up."""

    def optimization(row: Row) -> tuple[str, str, object]:
        problem = _GROWING_KEY.sub("", row["instance"]).rstrip(":,")
        return problem, configuration(row), (row["seed"], row["repetition"])

    found = []
    attempted = filter(_is_attempt, rows)
    for (problem, _, _), attempts in grouped(attempted, optimization).items():
        ends = [row["status"] for row in attempts if row["status"] != "unsat"]
        if ends or is_finished:
            costs = {column: [row[column] for row in attempts] for column, _ in COSTS.values()}
            totals = {column: None if None in own else sum(own) for column, own in costs.items()}
            status = next((end for end in ends if end not in SOLVED), "sat" if ends else "unsat")
            found.append(attempts[0] | totals | {"instance": problem, "status": status})
    return found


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
    # Attempts can add up to more than this, and solving must never cost more than failing.
    penalty = 2 * cpu_limit if cpu_limit else math.inf
    for name in cohort.configurations:
        solved = [time for time in times(cohort, name) if math.isfinite(time)]
        par2 = fmean(min(time, penalty) for time in times(cohort, name))
        rows.append(
            {
                "configuration": name,
                "solved": len(solved),
                "out_of": len(cohort.tasks),
                "par2": par2,
            }
        )
    return sorted(rows, key=lambda row: (row["par2"], -row["solved"]))
