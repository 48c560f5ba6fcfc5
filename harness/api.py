"""Stores problems from Python, and reads them back."""

from os import PathLike
from pathlib import Path

from harness.errors import StoreError
from harness.packing.problems import unpack
from harness.store.database import open_for_reading, open_for_writing
from harness.store.instances import staging
from solver import Problem, Unsupported
from solver.specs.spelling import nearest

_LATEST_LAST = "SELECT spec, content_hash FROM instance ORDER BY recency, id"
_CAUSES = """SELECT content_hash, coalesce(unsupported, 'it is translated in each run')
             FROM instance"""
_BLOBS = "SELECT hash, data FROM blob JOIN problem_blob USING (hash) WHERE content_hash = ?"


def store(problem: Problem, name: str, database: str | PathLike[str] = "results.db") -> str:
    """Returns the content hash. Python predicates are stored as tables."""
    with staging() as staged:
        content_hash = staged.add(name, problem).content_hash
        with open_for_writing(Path(database)) as connection:
            staged.store(connection)
    return content_hash


def load(name: str, database: str | PathLike[str] = "results.db") -> Problem:
    """By content hash, or what was last stored under this name or canonical spec."""
    with open_for_reading(Path(database)) as connection:
        hashes = dict(connection.execute(_LATEST_LAST))
        blobs = dict(connection.execute(_BLOBS, [hashes.get(name, name)]))
        causes = dict(connection.execute(_CAUSES))
    if cause := not blobs and causes.get(hashes.get(name, name)):
        raise Unsupported(f"{database}: {name!r} is stored, but only as a file: {cause}")
    if not blobs:
        raise StoreError(f"{database}: no instance is named {name!r}; {nearest(name, hashes)}")
    return unpack(hashes.get(name, name), blobs)
