"""Stores instances and reads them back."""

import json
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from sqlalchemy import Connection, func, select
from sqlalchemy.dialects.sqlite import insert

from generators import GENERATORS, InstanceSpec, about, generate
from generators.formats.base import Files, FileSpec, Translated
from generators.formats.unknown import AnyFile
from harness.errors import naming
from harness.identity import IMPORTED, InstanceKey, digest
from harness.packing.blobs import compress
from harness.packing.files import StoredFiles, pack_files
from harness.packing.problems import pack
from harness.store import schema
from harness.store.keys import instance_keys
from harness.suites.plan import Stored
from solver import Problem, Unsupported
from solver.model.objective import Sense
from solver.specs import Registry


class Gathered(NamedTuple):
    """A generated instance has only a problem. A file has none if it is translated or beyond us."""

    problem: Problem | None
    files: Files | None = None
    unsupported: str | None = None


def gather(
    spec: InstanceSpec, folder: Path = Path(), known: Registry[InstanceSpec] = GENERATORS
) -> Gathered:
    """`known` has the formats as which a `file` may be checked."""
    if not isinstance(spec, FileSpec):
        return Gathered(generate(spec, folder))
    with about(spec):
        files = spec.collect(folder)
        files = spec.recognised(files, folder, known) if isinstance(spec, AnyFile) else files
        if isinstance(spec, Translated):
            return Gathered(None, files)
        try:
            return Gathered(spec.generate(folder), files)
        except Unsupported as error:
            return Gathered(None, files, str(error))


class StagedInstance(NamedTuple):
    # A plain name for a problem that was stated in Python.
    spec: InstanceSpec | str
    content_hash: str
    # None if there is no problem.
    summary: dict[str, Any] | None
    blobs: tuple[str, ...]
    files: StoredFiles | None
    sense: Sense | None

    @property
    def key(self) -> InstanceKey:
        file_hash = self.files.file_hash if self.files else ""
        return InstanceKey(str(self.spec), self.content_hash, file_hash)


class Staging:
    """Holds generated instances in a temporary file, so that a bad one writes nothing."""

    def __init__(self, file: IO[bytes]) -> None:
        self.instances: list[StagedInstance] = []
        self._file = file
        self._extents: dict[str, tuple[int, int]] = {}

    def add(
        self,
        spec: InstanceSpec | str,
        problem: Problem | None,
        files: Files | None = None,
        unsupported: str | None = None,
    ) -> StagedInstance:
        stored = None
        if files:
            stored, contents = pack_files(files, unsupported)
            self._hold(contents)
        content_hash, blobs = pack(problem) if problem else (stored.file_hash if stored else "", {})
        self._hold(blobs)
        summary = _summary(problem) if problem else None
        sense = problem.objective.sense if problem and problem.objective else files and files.sense
        staged = StagedInstance(spec, content_hash, summary, tuple(blobs), stored, sense or None)
        self.instances.append(staged)
        return staged

    def _hold(self, blobs: dict[str, bytes]) -> None:
        for name, data in blobs.items():
            if name not in self._extents:
                start, rest = self._file.seek(0, 2), memoryview(packed := compress(data))
                with naming(tempfile.gettempdir()):
                    while rest:
                        rest = rest[self._file.write(rest) :]
                self._extents[name] = (start, len(packed))

    def store(self, connection: Connection) -> None:
        with connection.begin():
            for name, (start, length) in self._extents.items():
                self._file.seek(start)
                row = {"hash": name, "data": self._file.read(length)}
                connection.execute(insert(schema.blob).on_conflict_do_nothing(), row)
            for staged in self.instances:
                _store_instance(connection, staged)


@contextmanager
def staging() -> Iterator[Staging]:
    with tempfile.TemporaryFile(buffering=0) as file:
        yield Staging(file)


def _summary(problem: Problem) -> dict[str, Any]:
    return {
        "variables": len(problem.variables),
        "max_domain": max((len(variable.domain) for variable in problem.variables), default=0),
        "max_arity": max((len(constraint.scope) for constraint in problem.constraints), default=0),
        "constraints": len(problem.constraints),
        "layout": problem.layout,
    }


def _store_instance(connection: Connection, staged: StagedInstance) -> None:
    spec, key = staged.spec, {"content_hash": staged.content_hash}
    named: dict[str, Any] = {"spec": str(spec), "generator": "python", "parameters": {}}
    named |= instance_keys(str(spec))
    if not isinstance(spec, str):
        named |= {"generator": spec.name, "parameters": spec.parameters()}
    if staged.summary:
        for table, rows in (
            (schema.problem, [key | staged.summary]),
            (schema.problem_blob, [key | {"hash": name} for name in staged.blobs]),
        ):
            connection.execute(insert(table).on_conflict_do_nothing(), rows)
    if files := staged.files:
        named |= {"file_hash": files.file_hash}
    latest = select(func.max(schema.instance.c.recency)).filter_by(spec=str(spec))
    renewed = {
        "recency": (connection.execute(latest).scalar() or 0) + 1,
        # Today's reader may know more of a file, or refuse it for another cause.
        "unsupported": files and files.unsupported,
        "files": files and _described(files),
        "sense": staged.sense,
    }
    identity = schema.identity_of(schema.instance)
    statement = insert(schema.instance).on_conflict_do_update(identity, set_=renewed)
    connection.execute(statement, key | named | renewed)


def store_name(connection: Connection, name: str, data: str | None, sense: str | None) -> int:
    """An instance that an imported table only names. Returns its id."""
    spec = f"{name} {data}" if data else name
    key = {"spec": spec, "content_hash": digest([IMPORTED, spec, sense])}
    row = key | instance_keys(spec) | {"generator": IMPORTED, "sense": sense}
    row |= {"parameters": {"name": name, "data": data}, "unsupported": "only its name is known"}
    connection.execute(insert(schema.instance).on_conflict_do_nothing(), row)
    return int(connection.execute(select(schema.instance.c.id).filter_by(**key)).scalar_one())


def find_instance(database: sqlite3.Connection, key: InstanceKey) -> Stored:
    query = """SELECT id, sense, files, generator, unsupported FROM instance
               WHERE spec = ? AND content_hash = ? AND file_hash = ?"""
    [(number, sense, *described)] = database.execute(query, key)
    return Stored(number, files_of(*described), sense)


def _described(files: StoredFiles) -> dict[str, Any]:
    facts = {"format": files.format, "named": files.named, "is_random": files.is_random}
    return {"blobs": [*files.blobs.items()], **facts}


def files_of(described: str | None, generator: str, unsupported: str | None) -> StoredFiles | None:
    if not (files := json.loads(described or "null")):
        return None
    file_format, is_random = files.get("format", generator), bool(files.get("is_random"))
    return StoredFiles(file_format, dict(files["blobs"]), files["named"], unsupported, is_random)


def blobs_of(database: sqlite3.Connection, instance_id: int) -> dict[str, bytes]:
    """Of its problem and its files, still compressed."""
    query = """SELECT hash, data FROM blob WHERE hash IN (
        SELECT hash FROM instance JOIN problem_blob USING (content_hash) WHERE id = :id UNION
        SELECT json_extract(value, '$[1]') FROM instance i, json_each(files, '$.blobs')
        WHERE i.id = :id)"""
    return dict(database.execute(query, {"id": instance_id}))
