"""The tables that time several contenders on the same cases: 3.2 to 3.10, 4.6 and 4.7."""

import math
from collections.abc import Callable, Mapping
from statistics import median
from typing import NamedTuple

from reports.page import Panel
from reports.source import Row, grouped
from reports.thesis import published
from reports.thesis.no_figure import UNSOLVED
from reports.thesis.runs import Runs, grid, logistics_problem, name_of, options, parameters, ruler


class Cost(NamedTuple):
    """Infinite if unsolved."""

    seconds: float
    visits: float | None = None
    solved: str | None = None
    # Of each instance that it finished.
    checks: Mapping[str, int] = {}


# By case, then by contender.
Costs = dict[str, dict[str, Cost]]


def _algorithm(row: Row) -> str:
    """Less the options that all of a table's contenders share."""
    given = options(row["algorithm"])
    chosen = ",".join(f"{key}={given[key]}" for key in ("u", "support") if key in given)
    return f"{name_of(row['algorithm'])}:{chosen}".removesuffix(":")


def _ordering(row: Row) -> str:
    return name_of(row["ordering"])


def _checks(runs: list[Row]) -> dict[str, int]:
    return {run["instance"]: run["checks"] for run in runs if run["solved"]}


def _median(runs: list[Row]) -> Cost | None:
    solved = [run for run in runs if run["solved"]]
    unsolved = [math.inf] * (len(runs) - len(solved))
    return Cost(
        median([run["seconds"] for run in solved] + unsolved),
        median([run["visits"] for run in solved] + unsolved),
        f"{len(solved)} of {len(runs)}" if len(runs) > 1 else None,
        _checks(runs),
    )


def _sum_of_lengths(runs: list[Row]) -> Cost | None:
    """None while longer plans are still to be tried."""
    if any(not run["solved"] for run in runs):
        return Cost(math.inf, math.inf, checks=_checks(runs))
    if all(run["status"] == "unsat" for run in runs):
        return None
    seconds, visits = (sum(run[column] for run in runs) for column in ("seconds", "visits"))
    return Cost(seconds, visits, checks=_checks(runs))


class Timing(NamedTuple):
    number: str
    subject: str
    figures: dict[str, published.Figures]
    # In the order of the published columns.
    contenders: tuple[str, ...]
    case_column: str
    case: Callable[[Row], str]
    note: str = ""
    contender: Callable[[Row], str] = _algorithm
    cost: Callable[[list[Row]], Cost | None] = _median

    @property
    def suite(self) -> str:
        return f"thesis-{self.number}"

    def theirs(self) -> Costs:
        return {
            case: {
                name: _printed(figures, place, len(figures) // len(self.contenders))
                for place, name in enumerate(self.contenders)
            }
            for case, figures in self.figures.items()
        }

    def ours(self, searches: list[Row]) -> Costs:
        """Only what every contender has run, so that a partial campaign favours none."""
        rows = [row for row in searches if row["suite"] == self.suite]
        if self.cost is _median:
            instances = grouped(rows, lambda row: row["instance"]).values()
            rows = [row for runs in instances if self._has_all(runs) for row in runs]
        costs = {}
        for case, runs in grouped(rows, self.case).items():
            found = grouped(runs, self.contender)
            ended = {name: cost for name in found if (cost := self.cost(found[name]))}
            if ended.keys() >= set(self.contenders):
                costs[case] = ended
        return costs

    def _has_all(self, runs: list[Row]) -> bool:
        return set(map(self.contender, runs)) >= set(self.contenders)


def _printed(figures: published.Figures, place: int, width: int) -> Cost:
    seconds, *rest = figures[place * width : (place + 1) * width]
    return Cost(seconds, rest[0] if rest else None, f"{rest[1]} of 11" if rest[1:] else None)


def _random(number: str, shape: str, figures: dict[str, published.Figures], key: str) -> Timing:
    return Timing(
        number,
        f"random problems, {shape}",
        figures,
        ("gac7", "gac3") if key == "tightness" else ("gac7", "gac3:u=2", "gac3"),
        key,
        lambda row: str(parameters(row)[key]),
        "Medians over seeds. "
        + ("Tightness is the fraction of tuples allowed." if key == "tightness" else ""),
    )


STORED = ("gac7", "gac3:u=2", "gac3")
UNSTORED = ("gac7:support=product", "gac3:u=2,support=product", "gac3:support=product")
_SUPPORT = "`support=product` does not use the stored tuples."
CROSSWORDS = (
    Timing("3.2", "5x5 crosswords", published.TABLE_3_2, STORED + UNSTORED, "grid", grid, _SUPPORT),
    Timing(
        "3.3", "15x15 crosswords", published.TABLE_3_3, STORED + UNSTORED, "grid", grid, _SUPPORT
    ),
)
LOGISTICS = Timing(
    "3.4",
    "logistics",
    published.TABLE_3_4,
    ("gac7", "gac3"),
    "problem",
    logistics_problem,
    "Ours are sums over the lengths tried, and each length is a run.",
    cost=_sum_of_lengths,
)
RANDOM = (
    _random("3.5", "n=20, d=25, m=40, arity 3", published.TABLE_3_5, "tightness"),
    _random("3.6", "n=20, d=25, m=30, arity 3", published.TABLE_3_6, "tightness"),
    _random("3.7", "n=15, d=15, m=30, arity 4", published.TABLE_3_7, "tightness"),
    _random("3.8", "n=30, d=25, m=20, arity 4", published.TABLE_3_8, "tuples"),
    _random("3.9", "n=30, d=25, m=40, arity 4", published.TABLE_3_9, "tuples"),
    _random("3.10", "n=50, d=25, m=20, arity 4", published.TABLE_3_10, "tuples"),
)
DVOS_RULERS = Timing(
    "4.6",
    "dvos on Golomb rulers",
    published.TABLE_4_6,
    ("ff/con", "dvos"),
    "ruler",
    ruler,
    "Sampling is in the times, but not in the visits.",
    _ordering,
)
DVOS_CROSSWORDS = Timing(
    "4.7",
    "dvos on 15x15 crosswords",
    published.TABLE_4_7,
    ("ff+deg", "dvos"),
    "grid",
    grid,
    DVOS_RULERS.note,
    _ordering,
)


def panel(runs: Runs, table: Timing) -> Panel:
    source = runs.searches(table.suite)
    sides = {"thesis": table.theirs(), "our": table.ours(source.rows)}
    first, rows = table.contenders[0], []
    for case in sides["thesis"] | sides["our"]:
        for name in table.contenders:
            row: Row = {table.case_column: case, "contender": name}
            cells = {side: _cells(costs.get(case), name, first) for side, costs in sides.items()}
            for column in ("ratio", "seconds", "visits", "runs_solved"):
                row |= {f"{side}_{column}": cells[side].get(column) for side in sides}
            rows.append(row)
    note = f"A ratio is the time over that of `{first}`. {table.note}".strip()
    return runs.panel(f"Table {table.number}: {table.subject}", table.suite, source, note, rows)


def _cells(costs: dict[str, Cost] | None, name: str, first: str) -> Row:
    if not costs:
        return {}
    cost, unit = costs[name], costs[first].seconds
    if math.isinf(cost.seconds):
        return {"seconds": UNSOLVED, "runs_solved": cost.solved}
    return {
        "ratio": cost.seconds / unit if 0 < unit < math.inf and name != first else None,
        "seconds": cost.seconds,
        "visits": cost.visits,
        "runs_solved": cost.solved,
    }
