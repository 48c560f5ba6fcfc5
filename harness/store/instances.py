"""Stores instances and reads them back."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

from sqlalchemy import Connection, select, text
from sqlalchemy.dialects.sqlite import insert

from generators import InstanceSpec
from harness.packing.blobs import compress
from harness.packing.problems import pack
from harness.store import schema
from solver import Problem

# A name stands for its newest row, so content that returns to a name must get a new one.
_FORGET_IF_SUPERSEDED = text("""
    DELETE FROM instance WHERE spec = :spec AND content_hash = :content_hash
        AND id < (SELECT max(id) FROM instance WHERE spec = :spec)
        AND NOT EXISTS (SELECT 1 FROM run WHERE instance_id = instance.id)""")


class StagedInstance(NamedTuple):
    # A plain name for a problem that was stated in Python.
    spec: InstanceSpec | str
    content_hash: str
    summary: dict[str, Any]
    blobs: tuple[str, ...]


class Staging:
    """Holds generated instances in a temporary file, so that a bad one writes nothing."""

    def __init__(self, file: IO[bytes]) -> None:
        self.instances: list[StagedInstance] = []
        self._file = file
        self._extents: dict[str, tuple[int, int]] = {}

    def add(self, spec: InstanceSpec | str, problem: Problem) -> StagedInstance:
        packed = pack(problem)
        for name, data in packed.blobs.items():
            if name not in self._extents:
                self._extents[name] = (self._file.seek(0, 2), self._file.write(compress(data)))
        staged = StagedInstance(spec, packed.content_hash, _summary(problem), tuple(packed.blobs))
        self.instances.append(staged)
        return staged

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
    with tempfile.TemporaryFile() as file:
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
    if isinstance(spec, str):
        connection.execute(_FORGET_IF_SUPERSEDED, key | {"spec": spec})
    else:
        named |= {"generator": spec.name, "parameters": spec.parameters()}
    for table, rows in (
        (schema.problem, [key | staged.summary]),
        (schema.problem_blob, [key | {"hash": name} for name in staged.blobs]),
        (schema.instance, [key | named]),
    ):
        connection.execute(insert(table).on_conflict_do_nothing(), rows)


def instance_id(connection: Connection, spec: str, content_hash: str) -> int:
    table = schema.instance
    query = select(table.c.id).filter_by(spec=spec, content_hash=content_hash)
    return int(connection.execute(query).scalar_one())


def load_blobs(connection: Connection, content_hash: str) -> dict[str, bytes]:
    """Still compressed, as `unpack` takes them."""
    query = select(schema.blob).join(schema.problem_blob).filter_by(content_hash=content_hash)
    with connection.begin():
        return {row.hash: row.data for row in connection.execute(query)}
