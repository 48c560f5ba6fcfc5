"""Queries on the documented views, kept with their rows so that a page can show both."""

import csv
import io
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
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
        writer.writerows(map(_inert, row.values()) for row in self.rows)
        return text.getvalue()


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    is_formula = isinstance(value, str) and (
        value.lstrip()[:1] in tuple("=+-@") or value[:1] in ("\t", "\r")
    )
    return f"'{value}" if is_formula else value


def query(database: sqlite3.Connection, sql: str) -> Source:
    cursor = database.execute(sql)
    columns = [column[0] for column in cursor.description]
    return Source(
        dedent(sql).strip(), columns, [dict(zip(columns, row, strict=True)) for row in cursor]
    )


def grouped(rows: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """In order of first appearance."""
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)
