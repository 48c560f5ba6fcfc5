"""What the coordinator asks of a worker."""

import hashlib
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from generators.formats.flattening import minizinc_version
from generators.text_files import expand_variables
from harness.adapters.builds import Build
from harness.identity import Conditions, InstanceKey, Setting
from harness.packing.files import StoredFiles
from harness.workers.system import Processors
from solver.model.objective import Sense


class Limits(NamedTuple):
    cpu_seconds: float
    wall_seconds: float
    memory_mb: float


def usual_wall_seconds(cpu_seconds: float) -> float:
    """Generous, so that a busy machine alone does not cause timeouts."""
    return 3 * cpu_seconds + 10


class Task(NamedTuple):
    instance_id: int
    instance: str
    content_hash: str
    setting: Setting
    repetition: int
    limits: Limits
    # The suite's folder, where an outside solver runs.
    folder: str
    # The text of each user's file that the run depends on, by its path in the specs.
    sources: dict[str, str]
    # None for a generated instance.
    files: StoredFiles | None = None
    # Of the instance's objective, if it has one.
    sense: Sense | None = None
    # Whether the campaign gives this instance to an outside solver.
    has_rivals: bool = False
    # The same as `sources`, for the files of the user's adapters and metrics.
    plugins: Mapping[str, str] = {}
    # An outside solver's, as the campaign found it.
    build: Build | None = None
    processors: Processors = Processors()

    @property
    def instance_key(self) -> InstanceKey:
        file_hash = self.files.file_hash if self.files else ""
        return InstanceKey(self.instance, self.content_hash, file_hash)

    @property
    def keeps_log(self) -> bool:
        return isinstance(self, Logged)

    @property
    def is_translated(self) -> bool:
        """Whether our solver runs it, and from the files alone."""
        files, is_ours = self.files, not self.setting.is_outside
        return bool(is_ours and files and files.format != "xcsp3" and not files.unsupported)

    @property
    def reads_file(self) -> bool:
        """Our search is charged for reading a file wherever an outside solver would be."""
        is_read = not self.setting.estimator and bool(self.files or self.has_rivals)
        return is_read or self.is_translated

    def conditions(self, build: str | None, machine: str) -> Conditions:
        setting, used = self.setting, {**self.sources, **self.plugins}
        if setting.is_outside:
            setting = setting._replace(algorithm=expand_variables(setting.algorithm, strict=False))
        code = {path: _hash_of(text) for path, text in used.items()} or None
        reading = (self.files.format if self.files else "xcsp3", self.sense)
        facts = self.instance_key, setting, self.repetition, build, machine, code
        checker = self.build.checker if self.build else ""
        if self.is_translated and reading[0] == "minizinc":
            checker = minizinc_version()
        return Conditions(*facts, reading if self.reads_file else None, checker)

    def __str__(self) -> str:
        _, ordering, _, estimator = setting = self.setting
        if setting.is_outside:
            seed = "" if setting.seed is None else f" seed={setting.seed}"
            return f"{self.instance} {setting.solver}{seed}"
        return f"{self.instance} {setting.algorithm} {ordering} {estimator}".rstrip()


@lru_cache(maxsize=64)
def _hash_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class Logged(Task):
    """Its whole output is kept. A new field would keep `versus` from running older commits."""


class Recount(Task):
    """The same run under Valgrind, with limits of its own, for its instructions."""
