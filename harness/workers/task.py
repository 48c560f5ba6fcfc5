"""What the coordinator asks of a worker."""

from collections.abc import Mapping
from typing import NamedTuple

from harness.adapters.builds import Build
from harness.packing.files import StoredFiles
from harness.workers.system import Processors
from solver.model.objective import Sense
from solver.specs.syntax import join_spec, split_spec

# What the database has for the ordering of an outside solver.
OWN_ORDERING = "own"


class Limits(NamedTuple):
    cpu_seconds: float
    wall_seconds: float
    memory_mb: float


class Setting(NamedTuple):
    """Canonical specs. A search has no estimator."""

    algorithm: str
    ordering: str
    goal: str
    estimator: str = ""

    @property
    def is_outside(self) -> bool:
        return self.ordering == OWN_ORDERING

    @property
    def seed(self) -> int | None:
        seed = self._parameters().get("seed")
        return None if seed is None else int(seed)

    @property
    def unseeded(self) -> str:
        """The algorithm, as all of its seeds share it."""
        if self.seed is None:
            return self.algorithm
        others = {key: value for key, value in self._parameters().items() if key != "seed"}
        return join_spec(self.algorithm.partition(":")[0], others)

    @property
    def solver(self) -> str:
        """The algorithm's short name."""
        parameters = self._parameters()
        if "label" not in parameters:
            return self.unseeded
        cores = f" ({parameters['cores']} cores)" if "cores" in parameters else ""
        return parameters["label"] + cores

    def _parameters(self) -> dict[str, str]:
        return split_spec(self.algorithm)[1] if self.is_outside else {}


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

    def __str__(self) -> str:
        _, ordering, _, estimator = setting = self.setting
        if setting.is_outside:
            seed = "" if setting.seed is None else f" seed={setting.seed}"
            return f"{self.instance} {setting.solver}{seed}"
        return f"{self.instance} {setting.algorithm} {ordering} {estimator}".rstrip()
