"""Lets SQLite before 3.28 upgrade a database, although it cannot parse one view of revision 0001.

That view is restated in a form that parses. Revision 0005 replaces it in the same transaction.
"""

import sqlite3
from typing import Any

from sqlalchemy import Connection

_CHAINED_WINDOW = "OVER (alike ORDER BY relative_error)"
_THE_VIEW = "FROM sqlite_master WHERE tbl_name = 'estimator_ranking'"


def is_in_use() -> bool:
    return sqlite3.sqlite_version_info < (3, 28)


def overlook_the_view(database: sqlite3.Connection) -> None:
    """Otherwise it takes the whole file for corrupt. Call this before any other statement."""
    if is_in_use():
        try:
            database.execute("SELECT 1 FROM sqlite_master").fetchall()
        except sqlite3.DatabaseError as error:
            if "(estimator_ranking)" not in str(error):
                raise
            database.execute("PRAGMA writable_schema = ON")


def restate_the_view(connection: Connection) -> None:
    run = connection.exec_driver_sql
    if run("PRAGMA writable_schema").scalar():
        with_its_triggers = run(f"SELECT sql {_THE_VIEW} ORDER BY type DESC").scalars().all()
        run(f"DELETE {_THE_VIEW}")
        run("PRAGMA writable_schema = OFF")
        for statement in with_its_triggers:
            run(statement)


def unchained(_: Connection, __: Any, statement: str, values: Any, *___: Any) -> tuple[str, Any]:
    return statement.replace(_CHAINED_WINDOW, "OVER alike"), values
