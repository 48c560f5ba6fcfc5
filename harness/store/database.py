"""Opens a database for writing or for reading, and brings it up to date first."""

import fcntl
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from harness.errors import StoreError
from harness.store import rulings
from harness.store.file_systems import network_file_system
from migrations import old_sqlite, upgrading
from migrations.engine import BUSY_SECONDS, LEAST_SQLITE, writing_engine

_USE_LOCAL = "where SQLite is not safe; use a local disk, and copy or merge the file afterwards"
_NO_ROOM = ("disk is full", "disk I/O error")


@contextmanager
def open_for_writing(path: Path) -> Iterator[Connection]:
    """Creates the file if need be. There is one writer at a time."""
    with _explaining_errors(path):
        if path.is_dir():
            raise StoreError(f"{path}: a folder, not a database")
        if kind := network_file_system(path):
            raise StoreError(f"{path}: on a network file system ({kind}), {_USE_LOCAL}")
        path.parent.mkdir(parents=True, exist_ok=True)
        with _sole_writer(path), writing_engine(path).connect() as connection:
            try:
                upgrading.upgrade(connection)
            except (DBAPIError, sqlite3.OperationalError) as error:
                cause = getattr(error, "orig", error)
                raise StoreError(
                    f"{path}: cannot be opened or upgraded, and is as it was: {cause}"
                ) from error
            connection.connection.cursor().execute("PRAGMA journal_mode = WAL")
            yield connection


def require_database(path: Path) -> None:
    if not path.is_file():
        raise StoreError(
            f"{path}: no such database; make one with `cspbench run demo`, or give --db"
        )


@contextmanager
def open_for_reading(path: Path, upgrade: bool = True) -> Iterator[sqlite3.Connection]:
    """A connection that cannot write, and that sees one moment of a campaign under way."""
    require_database(path)
    with _explaining_errors(path):
        with closing(_connect_read_only(path)) as connection:
            is_old = upgrading.revision_of(connection) != upgrading.revisions()[-1]
            is_unruled = not is_old and rulings.is_stale(connection)
        if (is_old or is_unruled) and upgrade:
            # A writer that is at work rules on its own runs soon, and a read-only copy must do.
            with suppress(*[StoreError, OSError] * is_unruled), open_for_writing(path):
                pass
        with closing(_connect_read_only(path)) as connection:
            connection.execute("PRAGMA query_only = ON")
            # In KB. A report reads each run several times.
            connection.execute("PRAGMA cache_size = -131072")
            connection.execute("BEGIN")
            connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
            yield connection


def _connect_read_only(path: Path) -> sqlite3.Connection:
    real, remote = path.resolve(), network_file_system(path)
    has_log = Path(f"{real}-wal").exists() and Path(f"{real}-wal").stat().st_size > 0
    if remote and has_log:
        raise StoreError(f"{path}: in use on a network file system ({remote}), {_USE_LOCAL}")
    # Reading normally takes shared memory in a file beside the database. At rest, it need not.
    is_at_rest = (remote or not os.access(real.parent, os.W_OK)) and not has_log
    uri = f"{real.as_uri()}?{'immutable=1' if is_at_rest else 'mode=ro'}"
    connection = sqlite3.connect(uri, uri=True, timeout=BUSY_SECONDS, isolation_level=None)
    old_sqlite.overlook_the_view(connection)
    return connection


@contextmanager
def _sole_writer(path: Path) -> Iterator[None]:
    """The system drops the lock however its holder ends, so a leftover file blocks nobody."""
    lock_path = Path(f"{path.resolve()}-lock")
    while True:
        with lock_path.open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                cause = "another cspbench is writing to it; wait, or give another --db"
                raise StoreError(f"{path}: {cause}") from None
            # No links means that the last holder removed the file after we opened it.
            if os.fstat(lock.fileno()).st_nlink:
                try:
                    yield
                finally:
                    lock_path.unlink(missing_ok=True)
                return


@contextmanager
def _explaining_errors(path: Path) -> Iterator[None]:
    if sqlite3.sqlite_version_info < LEAST_SQLITE:
        least = ".".join(map(str, LEAST_SQLITE))
        raise StoreError(
            f"this Python has SQLite {sqlite3.sqlite_version}; we need {least} or later"
        )
    try:
        yield
    except (DBAPIError, sqlite3.Error) as error:
        cause = str(getattr(error, "orig", error))
        if any(sign in cause for sign in _NO_ROOM):
            cause += "; nothing recorded is lost: make room, and give the same command again"
        raise StoreError(f"{path}: {cause}") from error
