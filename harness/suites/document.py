"""The keys of a suite file."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

# Each entry is a spec's text, or a table whose lists expand.
Entries = Annotated[list[Any], Field(min_length=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class LimitsSection(Section):
    cpu_seconds: float = Field(default=60, gt=0)
    wall_seconds: float | None = Field(default=None, gt=0)
    memory_mb: float = Field(default=2048, gt=0)
    instructions_seconds: float | None = Field(default=None, gt=0)


class GateSection(Section):
    tolerance: float = Field(default=0, ge=0, lt=1)
    judge: Literal["each", "total"] = "each"
    exempt: list[str] = []
    notify: list[str] = []


class ExperimentSection(Section):
    # By default, "optimize" for an instance with an objective and "first" for any other.
    goal: Literal["first", "all", "optimize"] | None = None
    instances: Entries
    # Instead of those: with --full, and where CSPBENCH_DATA is not set.
    full_instances: Entries = []
    stand_ins: Entries = []
    algorithms: Entries = []
    # Further algorithms: outside solvers, each left out if it is not installed.
    if_installed: Entries = []
    orderings: Entries = []
    estimators: list[Any] = []
    # A parameter of the instances, to be ranked as part of the configuration.
    compare: str | None = Field(default=None, min_length=1)


class SuiteDocument(Section):
    name: str | None = Field(default=None, min_length=1)
    repository: str | None = None
    build: list[str] = []
    plugins: list[str] = []
    known: str | list[str] = []
    instructions: Any = False
    reuse: bool = False
    logs: bool = False
    repetitions: int = Field(default=1, ge=1)
    limits: LimitsSection = LimitsSection()
    full_limits: LimitsSection | None = None
    gate: GateSection = GateSection()
    experiment: list[ExperimentSection] = Field(min_length=1)


class SeriesDocument(Section):
    """Suites to run one after another, each as a campaign of its own."""

    name: str | None = None
    jobs: int = Field(default=1, ge=1, le=256)
    suites: list[str] = Field(min_length=1)
