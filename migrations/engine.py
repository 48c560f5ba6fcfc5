"""Engines. A writer's transactions really cover schema changes, and take the write lock first."""

import sqlite3
from pathlib import Path
from typing import cast

from sqlalchemy import Connection, Engine, NullPool, create_engine, event

from migrations import old_sqlite

BUSY_SECONDS = 60
LEAST_SQLITE = (3, 26)


def writing_engine(path: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        # Left to itself, the driver commits before each schema change.
        connection = sqlite3.connect(path.absolute(), timeout=BUSY_SECONDS, isolation_level=None)
        old_sqlite.overlook_the_view(connection)
        connection.execute("PRAGMA foreign_keys = ON")
        # With WAL this survives any crash of ours, and a power cut loses only the latest rows.
        connection.execute("PRAGMA synchronous = NORMAL")
        return connection

    def begin(connection: Connection) -> None:
        # A read that later upgrades to a write would fail at once, whatever the timeout.
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    engine = create_engine("sqlite://", creator=connect, poolclass=NullPool)
    event.listen(engine, "begin", begin)
    if old_sqlite.is_in_use():
        event.listen(engine, "before_cursor_execute", old_sqlite.unchained, retval=True)
    return engine


def reading_engine(path: Path) -> Engine:
    """It writes nothing, not even SQLite's files beside a database at rest."""

    def connect() -> sqlite3.Connection:
        if not path.exists():
            return sqlite3.connect(":memory:")
        mode = "mode=ro" if Path(f"{path.resolve()}-wal").exists() else "immutable=1"
        connection = sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)
        old_sqlite.overlook_the_view(connection)
        # Alembic would give an empty file its table of versions.
        is_empty = not connection.execute("SELECT 1 FROM sqlite_master").fetchall()
        return sqlite3.connect(":memory:") if is_empty else connection

    return create_engine("sqlite://", creator=connect, poolclass=NullPool)


def driver_of(connection: Connection) -> sqlite3.Connection:
    return cast(sqlite3.Connection, connection.connection.driver_connection)
