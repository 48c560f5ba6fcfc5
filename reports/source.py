"""Queries on the documented views, kept with their rows so that a page can show both."""

import csv
import io
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import chain, repeat
from textwrap import dedent
from typing import Any, TypeVar

Row = dict[str, Any]
T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
SIZES = ("variables", "max_domain", "max_arity", "constraints")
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

    def csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(self.columns)
        rows = [row.values() for row in self.rows]
        texts = set(filter(str.__instancecheck__, chain.from_iterable(rows)))
        has_formula = any(map(_is_formula, texts))
        writer.writerows((map(_inert, row) for row in rows) if has_formula else rows)
        return text.getvalue()


def _is_formula(value: Any) -> bool:
    """A spreadsheet would run text that starts like one."""
    return isinstance(value, str) and (
        value.lstrip()[:1] in tuple("=+-@") or value[:1] in ("\t", "\r")
    )


def _inert(value: Any) -> Any:
    return f"'{value}" if _is_formula(value) else value


def query(database: sqlite3.Connection, sql: str) -> Source:
    cursor = database.execute(sql)
    columns = [column[0] for column in cursor.description]
    # In this form the loop runs in C, which counts with a year of nights.
    return Source(dedent(sql).strip(), columns, list(map(dict, map(zip, repeat(columns), cursor))))


def grouped(rows: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """In order of first appearance."""
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)
