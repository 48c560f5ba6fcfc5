"""Instances that are a user's own files, which outside solvers get as they came."""

import re
from abc import abstractmethod
from pathlib import Path
from typing import NamedTuple

from pydantic import Field

from generators.base import FilePath, InstanceSpec
from generators.text_files import locate, read_bytes
from solver import Problem, Unsupported
from solver.model.objective import Sense

# SQLite holds no larger value.
MAX_STORED_BYTES = 900 * 2**20
_PACKED = re.compile(r"(?<=.)\.(gz|xz|lzma)$", re.IGNORECASE)


class Files(NamedTuple):
    """Unpacked, by their paths within one folder."""

    contents: dict[str, bytes]
    # How many of them, from the first, a solver is told about. Those include the rest.
    named: int = 1
    # Of the objective, if there is one.
    sense: Sense | None = None


class FileSpec(InstanceSpec):
    """Its `name` is the format's. `generate` raises Unsupported for a file that is beyond us."""

    may_have_objective = True

    def paths(self, folder: Path) -> tuple[Path, ...]:
        """The files that the spec itself names."""
        given = (getattr(self, key) for key in self.path_keys)
        return tuple(locate(path, folder).absolute() for path in given if path)

    @abstractmethod
    def collect(self, folder: Path) -> Files:
        """Raises FileError for a file that is missing or damaged."""

    def generate(self, folder: Path) -> Problem:
        raise Unsupported("our solver does not read this format; give it to an outside solver")


def unpacked_name(path: str) -> str:
    return _PACKED.sub("", path)


class AnyFile(FileSpec):
    """A file of any other format, for an outside solver that is run by `command`."""

    name = "file"
    path_keys = ("path",)

    path: FilePath = Field(description="unpacked first if it ends in .lzma, .xz or .gz")
    sense: Sense | None = Field(
        default=None, description="minimize or maximize, if it has an objective"
    )

    def collect(self, folder: Path) -> Files:
        path = locate(self.path, folder)
        name = unpacked_name(path.name)
        # In an unknown format, only the name can say that the bytes are packed.
        content = read_bytes(path, MAX_STORED_BYTES, unpack=name != path.name)
        return Files({name: content}, sense=self.sense)
