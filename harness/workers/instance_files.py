"""The files that a run's solver reads, and the check of a solution against them."""

import signal
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from generators import InstanceSpec, family_fault
from generators.formats.base import (
    UNKNOWN,
    Checked,
    Checker,
    FileSpec,
    Format,
    Given,
    Unverified,
    WrongSolution,
    as_printed,
)
from generators.xcsp3.solutions import solution_of_export
from generators.xcsp3.writing import xcsp3_lines
from harness.packing.problems import unpack
from harness.workers.task import Task
from solver import Problem
from solver.specs import Registry

LEAST_CHECK_SECONDS = 60


def paths_of(task: Task, folder: Path) -> tuple[str, ...]:
    return task.files.paths(folder) if task.files else (str(folder / "instance.xml"),)


def format_of(task: Task, known: Registry[InstanceSpec]) -> FileSpec:
    """A generated problem is exported as XCSP3. A plugin that is gone leaves its format unknown."""
    found = known.get(task.files.format if task.files else "xcsp3") or known.get(UNKNOWN)
    assert found
    assert issubclass(found, FileSpec)
    return found.model_construct()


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

    def checker(self, file_format: FileSpec, given: Given) -> Checker:
        """The files are read only if a solution comes, and then only once."""
        made, is_users = list[Checker](), isinstance(file_format, Format)

        def check(printed: str) -> Checked:
            if not made:
                # The solver may have changed or removed them.
                self.write()
                made.append(file_format.checker(given))
            return _in_time(made[0], printed, given.seconds) if is_users else made[0](printed)

        return check if self._task.files else self._check_export

    def _check_export(self, printed: str) -> Checked:
        checked = solution_of_export(printed, self._problem)
        if fault := family_fault(self._problem, checked.solution):
            raise WrongSolution(fault)
        return checked


def _in_time(check: Checker, printed: str, seconds: float) -> Checked:
    """Nothing else would stop a user's checker that never returns."""

    def give_up(*_: object) -> None:
        raise Unverified(f"its checker gave no answer in {seconds:g} s", as_printed(printed))

    usual = signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        return check(printed)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)
