"""What every format provides: how its files are known and read, and how a solution is checked."""

import math
import re
from abc import abstractmethod
from collections.abc import Callable
from numbers import Integral, Real
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from generators.base import FilePath, InstanceSpec, Solution
from generators.text_files import decode, locate, read_bytes
from solver import InputError, Problem, Unsupported
from solver.model.objective import Sense

# SQLite holds no larger value.
MAX_STORED_BYTES = 900 * 2**20
# Python turns no longer text into a number, and a sum of such numbers must still be written out.
MAX_DIGITS = 4000
# The name of the format of a file that we know nothing about.
UNKNOWN = "file"
_PACKED = re.compile(r"(?<=.)\.(gz|xz|lzma|bz2)$", re.IGNORECASE)


class WrongSolution(InputError):
    """A solution fails its check. The message says what it breaks."""


class Incomplete(WrongSolution):
    """It may only have been cut short, if the solver was stopped while it printed."""


class NoSolution(Exception):
    """What a solver printed is not a solution at all, right or wrong."""


class Checked(NamedTuple):
    solution: Solution
    # As it is computed from the solution.
    objective: float | None = None


class Unverified(Exception):
    """A solution cannot be checked. It is kept all the same, with any objective that it states."""

    def __init__(self, cause: str, solution: Solution, objective: float | None = None) -> None:
        super().__init__(cause)
        self.solution, self.objective = solution, objective


# Takes what a solver printed. Raises WrongSolution, NoSolution or Unverified.
Checker = Callable[[str], Checked]


class Files(NamedTuple):
    """Unpacked, by their paths within one folder."""

    format: str
    contents: dict[str, bytes]
    # How many of them, from the first, a solver is told about. Those include the rest.
    named: int = 1
    # Of the objective, if there is one.
    sense: Sense | None = None
    # Whether they draw their data at random, so that no two runs solve the same problem.
    is_random: bool = False


class Given(NamedTuple):
    """The files that a solver was given, and what a checker that is a program needs."""

    paths: tuple[Path, ...]
    folder: Path = Path()
    # The start of a command that reads them as the solver did, if it has one.
    reader: tuple[str, ...] = ()
    seconds: float = 60


class FileSpec(InstanceSpec):
    """An instance that is a user's own files. Its `name` is the format's."""

    may_have_objective = True
    # How solvers answer: in lines that start with s, v and o, or with FlatZinc's rules of dashes.
    output: ClassVar[Literal["xcsp3", "flatzinc"]] = "xcsp3"

    @classmethod
    def matched_ending(cls, path: str) -> int:
        packing = len(path) - len(unpacked_name(path))
        inner = super().matched_ending(unpacked_name(path))
        return inner + packing if inner else super().matched_ending(path)

    def paths(self, folder: Path) -> tuple[Path, ...]:
        """The files that the spec itself names."""
        given = (getattr(self, key) for key in self.path_keys)
        return tuple(locate(path, folder).absolute() for path in given if path)

    @abstractmethod
    def collect(self, folder: Path) -> Files:
        """Raises FileError for a file that is missing or damaged."""

    @abstractmethod
    def checker(self, given: Given) -> Checker:
        """It may read only `given`, since a worker has none of the spec's own paths."""

    def instances_among(self, folder: Path, files: list[str]) -> list["FileSpec"]:
        """What this file gives when it is found in a folder, with all of these."""
        return [self]

    def generate(self, folder: Path) -> Problem:
        """Raises Unsupported for a file that is beyond our solver."""
        raise Unsupported("our solver does not read this format; give it to an outside solver")


class Translated(FileSpec):
    """Our solver restates it in each run. Only the files are stored, as for an outside solver."""

    @abstractmethod
    def translate(self, paths: tuple[Path, ...], scratch: Path) -> Problem:
        """Its layout names this format as the family. Raises FileError and Unsupported."""

    @classmethod
    @abstractmethod
    def printed(cls, layout: dict[str, Any], solution: Solution) -> str:
        """As a solver of this format would print it, for the checker."""

    def generate(self, folder: Path) -> Problem:
        return self.translate(self.paths(folder), folder)

    @classmethod
    def draw(cls, problem: Problem, solution: Solution) -> str:
        return cls.printed(problem.layout, solution)


class OneFile(FileSpec):
    path_keys = ("file",)

    file: FilePath = Field(description="plain, or packed as .gz, .xz, .lzma or .bz2")

    @abstractmethod
    def read_sense(self, text: str, path: Path) -> Sense | None:
        """Of its objective. Raises FileError for a damaged file."""

    def collect(self, folder: Path) -> Files:
        path = locate(self.file, folder)
        content = read_bytes(path, MAX_STORED_BYTES)
        sense = self.read_sense(decode(content, path), path)
        return Files(self.name, {unpacked_name(path.name): content}, sense=sense)


class Format(OneFile):
    """The base of a user's own format."""

    sense: ClassVar[Sense | None] = None

    @abstractmethod
    def check(self, text: str, printed: str) -> float | None:
        """Raises WrongSolution, or returns the solution's objective if there is a `sense`."""

    def read_sense(self, text: str, path: Path) -> Sense | None:
        return self.sense

    def checker(self, given: Given) -> Checker:
        text = text_of(given.paths[0])

        def check(printed: str) -> Checked:
            if not printed.strip():
                raise NoSolution
            try:
                result = self.check(text, printed)
            except WrongSolution as fault:
                # Only the format's author could tell a wrong solution from half of a right one.
                raise Incomplete(str(fault)) from None
            if isinstance(result, bool | np.bool_) and not result:
                raise Incomplete(f"it fails the check of the format {self.name!r}")
            return Checked(as_printed(printed), self._objective(result))

        return check

    def _objective(self, result: object) -> float | None:
        if not self.sense:
            return None
        if type(result) is not bool and isinstance(result, Integral):
            return int(result)
        if type(result) is not bool and isinstance(result, Real) and math.isfinite(result):
            return float(result)
        raise InputError(f"{self.name} has a sense, so its check must return the objective")


def unpacked_name(path: str) -> str:
    return _PACKED.sub("", path)


def text_of(path: Path) -> str:
    return decode(read_bytes(path, MAX_STORED_BYTES), path)


def as_printed(printed: str) -> Solution:
    """For a solution whose variables we cannot tell apart."""
    return {"printed": printed.strip()}
