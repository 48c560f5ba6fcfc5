"""The file that a run's solver reads, and the check of a solution against it."""

import shutil
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from generators import family_fault
from generators.base import Solution
from generators.xcsp3 import solutions
from generators.xcsp3.solutions import Checked
from generators.xcsp3.writing import xcsp3_lines
from harness.adapters import Call, OutsideSolver
from harness.adapters.minizinc import MiniZinc
from harness.adapters.minizinc_checks import assignments, check_solution
from harness.packing.problems import unpack
from harness.workers.task import Task
from solver import InputError, Problem, Unsupported


class Unverified(Exception):
    """A solution cannot be checked. It is kept all the same."""

    def __init__(self, cause: str, solution: Solution) -> None:
        super().__init__(cause)
        self.solution = solution


def paths_of(task: Task, folder: Path) -> tuple[str, ...]:
    return task.files.paths(folder) if task.files else (str(folder / "instance.xml"),)


class InstanceFiles:
    """A user's files are written as they came, and a generated problem is exported."""

    def __init__(self, task: Task, blobs: Mapping[str, bytes], folder: Path) -> None:
        self._task, self._blobs, self._folder = task, blobs, folder
        self.paths = paths_of(task, folder)

    @cached_property
    def _problem(self) -> Problem:
        return unpack(self._task.content_hash, self._blobs)

    def write(self) -> None:
        if self._task.files:
            self._task.files.write(self._blobs, self._folder)
        else:
            with Path(self.paths[0]).open("w", encoding="utf-8") as file:
                file.writelines(xcsp3_lines(self._problem))

    def check(self, printed: str, solver: OutsideSolver, call: Call) -> Checked:
        """Raises InputError for a wrong solution, and Unverified."""
        if not (files := self._task.files):
            checked = solutions.solution_of_export(printed, self._problem)
            if fault := family_fault(self._problem, checked.solution):
                raise InputError(fault)
            return checked
        # The solver may have changed or removed them.
        self.write()
        if files.format == "xcsp3":
            return _check_xcsp3(printed, Path(call.instance), files.unsupported)
        if files.format == "minizinc":
            return _check_minizinc(printed, solver, call)
        raise Unverified("we do not know the file's format", {"printed": printed.strip()})


def _check_xcsp3(printed: str, path: Path, unsupported: str | None) -> Checked:
    if unsupported:
        raise Unverified("we cannot read the file", solutions.unchecked_solution(printed, path))
    return solutions.solution_of_file(printed, path)


def _check_minizinc(printed: str, solver: OutsideSolver, call: Call) -> Checked:
    try:
        if isinstance(solver, MiniZinc):
            return check_solution(solver.checker(call.folder), printed, call)
        if not (driver := shutil.which("minizinc")):
            raise Unsupported("minizinc is not on PATH")
        return check_solution([driver], printed, call)
    except Unsupported as error:
        raise Unverified(str(error), assignments(printed) or {"printed": printed.strip()}) from None
