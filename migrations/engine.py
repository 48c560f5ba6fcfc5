"""An engine whose transactions really cover schema changes, and that take the write lock first."""

import sqlite3
from pathlib import Path
from typing import Any, cast

from sqlalchemy import Connection, Engine, NullPool, create_engine, event

BUSY_SECONDS = 60
LEAST_SQLITE = (3, 26)
# In a view of revision 0001, which 0005 replaces. SQLite can parse it only from 3.28.
_CHAINED_WINDOW = "OVER (alike ORDER BY relative_error)"


def writing_engine(path: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        # Left to itself, the driver commits before each schema change.
        connection = sqlite3.connect(path.absolute(), timeout=BUSY_SECONDS, isolation_level=None)
        connection.execute("PRAGMA foreign_keys = ON")
        # With WAL this survives any crash of ours, and a power cut loses only the latest rows.
        connection.execute("PRAGMA synchronous = NORMAL")
        return connection

    def begin(connection: Connection) -> None:
        # A read that later upgrades to a write would fail at once, whatever the timeout.
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    engine = create_engine("sqlite://", creator=connect, poolclass=NullPool)
    event.listen(engine, "begin", begin)
    if sqlite3.sqlite_version_info < (3, 28):
        event.listen(engine, "before_cursor_execute", _unchained, retval=True)
    return engine


def _unchained(_: Connection, __: Any, statement: str, values: Any, *___: Any) -> tuple[str, Any]:
    return statement.replace(_CHAINED_WINDOW, "OVER alike"), values


def driver_of(connection: Connection) -> sqlite3.Connection:
    return cast(sqlite3.Connection, connection.connection.driver_connection)
