"""Reads a suite's table of known answers."""

from pathlib import Path
from typing import NamedTuple

from generators.spreadsheets import TableRow, read_table
from generators.text_files import FileError
from harness.judge import Claim
from solver.specs.spelling import nearest

_NAMES = ("instance", "file", "model")
_STATUSES = {
    **dict.fromkeys(("sat", "satisfiable", "optimal", "optimum", "optimum found"), True),
    **dict.fromkeys(("unsat", "unsatisfiable"), False),
}
# In a table with the columns `kind` and `expected`: the column that each kind stands for.
_KINDS = {"status": "status", "count": "solutions", "optimum": "objective"}
_VALUES = ("status", "solutions", "objective", "expected", "chromatic")


class KnownRow(NamedTuple):
    # A spec or a file's name, and any data file's.
    name: str
    data: str | None
    claim: Claim
    # The folder of its table, and its place for a reader.
    folder: Path
    source: str


def read_known(path: Path, shown: str) -> list[KnownRow]:
    """A row that says nothing, as with `?`, is left out. Raises FileError."""
    headings, rows = read_table(path, _NAMES)
    if not set(headings) & set(_VALUES):
        raise FileError("it needs a column `status`, `solutions` or `objective`", path)
    column, found = next(name for name in _NAMES if name in headings), []
    for row in rows:
        if claim := _claim(_in_our_columns(row)):
            if not (name := row.cells.get(column)):
                raise row.error(f"it has no {column}")
            data = (row.text("data") or "") if "data" in headings else None
            found.append(KnownRow(name, data, claim, path.parent, f"line {row.line} of {shown}"))
    return found


def _in_our_columns(row: TableRow) -> TableRow:
    """Test suites often have one column of values, and perhaps one that says what each is."""
    column, value = "objective", row.text("chromatic")
    if not value and (value := row.text("expected")):
        usual = "status" if value.lower() in _STATUSES else "count"
        if (kind := (row.text("kind") or usual).lower()) not in _KINDS:
            raise row.error(f"unknown kind {kind[:40]!r}; {nearest(kind, _KINDS)}")
        column = "status" if usual == "status" else _KINDS[kind]
    given = (
        {column: value} | ({"optimal": "true"} if column == "objective" else {}) if value else {}
    )
    return row._replace(cells=row.cells | given)


def _claim(row: TableRow) -> Claim | None:
    status = " ".join((row.text("status") or "").lower().split())
    if status and status not in _STATUSES:
        raise row.error(f"status must be sat or unsat, not {status[:40]!r}")
    count, objective = row.number("solutions", is_whole=True), row.number("objective")
    if count is not None and not 0 <= count < 2**63:
        raise row.error(f"solutions must be from 0 to 2^63, not {count}")
    said = {_STATUSES.get(status), None if count is None else count > 0}
    said = (said | {True} if objective is not None else said) - {None}
    if len(said) > 1:
        raise row.error("it says both that there is a solution and that there is none")
    is_optimal = objective is not None and bool(row.flag("optimal") or status.startswith("opt"))
    return (
        Claim(said == {True}, objective, is_optimal, int(count or 0), bool(count)) if said else None
    )
