"""Queries on the documented views, kept with their rows so that a page can show both."""

import csv
import io
import math
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, groupby, repeat
from textwrap import dedent
from typing import Any, TypeVar

Row = dict[str, Any]
T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
SIZES = ("variables", "max_domain", "max_arity", "constraints")
# SQLite limits how deep an expression may be.
MOST_RANGES = 50
# A date in the future must not pass for the latest.
LATEST_FIRST = (
    "ORDER BY julianday(started_at) > julianday('now'), started_at DESC, campaign_id DESC"
)
CAMPAIGNS = f"SELECT * FROM campaigns {LATEST_FIRST}"


@dataclass(frozen=True, eq=False)
class Source:
    """The SQL has no parameters, so that a reader can paste it into a shell."""

    sql: str
    columns: list[str]
    rows: list[Row]

    def where(self, wanted: Mapping[str, object]) -> "Source":
        """Its rows with these values. assets/panels.js narrows a query in the same way."""
        if not wanted:
            return self
        rows = [row for row in self.rows if all(row[c] == v for c, v in wanted.items())]
        conditions = " AND ".join(f"{column} = {quoted(str(v))}" for column, v in wanted.items())
        return Source(f"SELECT * FROM (\n{self.sql}\n) WHERE {conditions}", self.columns, rows)

    def csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(self.columns)
        rows = [row.values() for row in self.rows]
        texts = set(filter(str.__instancecheck__, chain.from_iterable(rows)))
        has_formula = any(map(_is_formula, texts))
        writer.writerows((map(inert, row) for row in rows) if has_formula else rows)
        return text.getvalue()


def _is_formula(value: Any) -> bool:
    """A spreadsheet would run text that starts like one."""
    return isinstance(value, str) and (
        value.lstrip()[:1] in tuple("=+-@") or value[:1] in ("\t", "\r")
    )


def inert(value: Any) -> Any:
    return f"'{value}" if _is_formula(value) else value


def query(database: sqlite3.Connection, sql: str) -> Source:
    cursor = database.execute(sql)
    columns = [column[0] for column in cursor.description]
    # In this form the loop runs in C, which counts with a year of nights.
    return Source(dedent(sql).strip(), columns, list(map(dict, map(zip, repeat(columns), cursor))))


def add_mathematics(database: sqlite3.Connection) -> None:
    """SQLite has these itself from 3.35, if it was built with them."""

    def total(function: Callable[[float], float]) -> Callable[[Any], float | None]:
        def or_null(value: Any) -> float | None:
            with suppress(TypeError, ValueError, OverflowError):
                return function(value)
            return None

        return or_null

    try:
        database.execute("SELECT sqrt(1)")
    except sqlite3.OperationalError:
        for name, function in {"sqrt": math.sqrt, "ln": math.log, "exp": math.exp}.items():
            database.create_function(name, 1, total(function), deterministic=True)


def quoted(text: str) -> str:
    return "'{}'".format(text.replace("'", "''"))


def among(column: str, numbers: Iterable[int]) -> str:
    """A condition that stays short where the numbers come in runs."""
    runs = [
        [n for _, n in own]
        for _, own in groupby(enumerate(sorted(set(numbers))), lambda p: p[1] - p[0])
    ]
    long = sorted((run for run in runs if len(run) > 4), key=len)[-MOST_RANGES:]
    single = ", ".join(str(number) for run in runs if run not in long for number in run)
    ranges = [f"{column} BETWEEN {run[0]} AND {run[-1]}" for run in long]
    return f"({' OR '.join(ranges + [f'{column} IN ({single})'] * bool(single or not long))})"


def grouped(rows: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """In order of first appearance."""
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)
