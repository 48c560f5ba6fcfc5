"""Reads a table of results, as a competition publishes it or a group has kept it."""

import logging
from pathlib import Path
from typing import NamedTuple, TypeVar

from generators.spreadsheets import TableRow, read_table, with_one_decimal_mark
from generators.text_files import FileError
from harness.outcome import FINISHED, Status
from solver.model.objective import Sense
from solver.specs.spelling import nearest

log = logging.getLogger(__name__)
T = TypeVar("T")
# Each of our columns, and the other headings that it may have.
_COLUMNS = {
    "instance": ("problem", "file", "benchmark"),
    "solver": ("configuration",),
    "status": ("ending", "result"),
    "seconds": ("total_seconds", "time", "cpu time", "cpu_time", "runtime"),
    "limit": ("cpu_limit_seconds", "time limit", "time_limit"),
}
_REQUIRED = ("instance", "solver", "status", "seconds")
_NO_METRICS = (
    *("objective", "optimal", "seed", "goal", "sense", "repetition", "solutions", "reused_from"),
    *("run_id", "campaign_id", "instance_id", "data", "configuration"),
)
_OPTIMAL = ("optimum", "optimal", "optimum found", "opt")
# The judge's endings are here too, so that our own tables keep their scores.
_STATUSES = {
    word: status
    for status, words in {
        Status.SAT: ("sat", "satisfiable", "feasible", "unproved", *_OPTIMAL),
        Status.UNSAT: ("unsat", "unsatisfiable", "infeasible"),
        Status.OK: ("ok", "solved"),
        Status.TIMEOUT: (
            "timeout",
            "time out",
            "timed out",
            "to",
            "unknown",
            "unk",
            "?",
            "unsolved",
        ),
        Status.MEMOUT: ("memout", "mem out", "out of memory", "mo"),
        Status.UNSUPPORTED: ("unsupported",),
        Status.ERROR: (
            "error",
            "err",
            "crash",
            "wrong",
            "refuted",
            "disputed",
            "unshown",
            "uncounted",
        ),
    }.items()
    for word in words
}
_GOALS = {goal: goal for goal in ("first", "all", "optimize")}
_SENSES: dict[str, Sense] = {
    "minimize": "minimize",
    "min": "minimize",
    "maximize": "maximize",
    "max": "maximize",
}


class Result(NamedTuple):
    instance: str
    data: str | None
    solver: str
    seed: int | None
    status: Status
    # The table's own word for it.
    said: str
    seconds: float | None
    limit: float | None
    objective: float | None
    # None if the row does not speak of optimising.
    optimal: bool | None
    solutions: int | None
    goal: str | None
    sense: Sense | None
    metrics: dict[str, float]


def read_results(path: Path) -> dict[int, Result]:
    """By their lines. Raises FileError."""
    headings, rows = read_table(path, ("instance", *_COLUMNS["instance"]))
    ours = {
        column: found
        for column, others in _COLUMNS.items()
        if (found := next((name for name in (column, *others) if name in headings), None))
    }
    if lacking := [column for column in _REQUIRED if column not in ours]:
        raise FileError(
            f"it needs the columns {', '.join(_REQUIRED)}, and lacks {lacking[0]}", path
        )
    if not rows:
        raise FileError("it has headings, but no results", path)
    rows = with_one_decimal_mark(rows, [ours["seconds"], ours.get("limit", ""), "objective"])
    others = (h for h in headings if h and h not in (*ours.values(), *_NO_METRICS))
    metrics = [heading for heading in others if _is_numeric(heading, rows)]
    return {
        row.line: _result(
            row._replace(cells=row.cells | {c: row.cells.get(h, "") for c, h in ours.items()}),
            metrics,
        )
        for row in rows
    }


def _is_numeric(column: str, rows: list[TableRow]) -> bool:
    numbers, faults = 0, []
    for row in rows:
        try:
            numbers += row.number(column) is not None
        except FileError as error:
            faults.append(error)
    if faults and numbers >= len(faults):
        log.warning("the column %r is left out, since %s", column, faults[0])
    return bool(numbers and not faults)


def _result(row: TableRow, metrics: list[str]) -> Result:
    instance, solver = (_name(row, column) for column in ("instance", "solver"))
    # Ours starts with the solver's name, and a group's own may say only how that was set.
    if (
        configuration := row.cells.get("configuration", "").removeprefix("'")
    ) and configuration != solver:
        solver = configuration if configuration.startswith(solver) else f"{solver} {configuration}"
    said = " ".join(row.cells["status"].lower().replace("_", " ").split()).removeprefix("s ")
    if said not in _STATUSES:
        choices = "expected sat, unsat, optimum, timeout, memout, unsupported or error"
        raise row.error(f"unknown status {said[:40]!r}; {choices}")
    status, seconds, limit = _STATUSES[said], _amount(row, "seconds"), _amount(row, "limit")
    if seconds is None and status in FINISHED:
        raise row.error(f"it is {said}, but has no seconds")
    if limit == 0:
        raise row.error("limit must be above 0")
    objective, optimal = row.number("objective"), said in _OPTIMAL or row.flag("optimal")
    if status == Status.UNSAT and objective is not None:
        raise row.error("it says both that there is a solution and that there is none")
    is_proved = bool(optimal) and status == Status.SAT and said != "unproved"
    values = {name: row.number(name) for name in metrics}
    return Result(
        instance=instance,
        data=(row.text("data") or "") if "data" in row.cells else None,
        solver=solver,
        seed=_count(row, "seed"),
        status=status,
        said=said,
        seconds=seconds,
        limit=limit,
        objective=objective,
        optimal=is_proved if is_proved or objective is not None or said == "unproved" else None,
        solutions=_count(row, "solutions"),
        goal=_choice(row, "goal", _GOALS),
        sense=_choice(row, "sense", _SENSES),
        metrics={name: value for name, value in values.items() if value is not None},
    )


def _name(row: TableRow, column: str) -> str:
    if not (name := " ".join(row.cells[column].splitlines())):
        raise row.error(f"it has no {column}")
    # As our own CSV keeps a formula from being run.
    return name[1:] if name[0] == "'" and name[1:2] in tuple("=+-@") else name


def _amount(row: TableRow, column: str) -> float | None:
    if (value := row.number(column)) is not None and not 0 <= value < 1e12:
        raise row.error(f"{column} must be from 0 to 10^12, not {row.cells[column][:40]}")
    return None if value is None else float(value)


def _count(row: TableRow, column: str) -> int | None:
    if (value := row.number(column, is_whole=True)) is not None and not 0 <= value < 2**63:
        raise row.error(f"{column} must be from 0 to 2^63, not {row.cells[column][:40]}")
    return None if value is None else int(value)


def _choice(row: TableRow, column: str, choices: dict[str, T]) -> T | None:
    if (text := (row.text(column) or "").lower()) and text not in choices:
        raise row.error(f"unknown {column} {text[:40]!r}; {nearest(text, choices)}")
    return choices.get(text)
