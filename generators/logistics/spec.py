from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from generators.base import FilePath, GrowingSpec, Solution
from generators.logistics.basic_model import BasicModel
from generators.logistics.pddl import read_task
from generators.logistics.plans import Plan, find_fault, read_plan
from generators.logistics.redundant_model import RedundantModel
from generators.logistics.seeded_task import seeded_task
from generators.logistics.task import Task
from generators.text_files import locate
from solver import Problem

_SIZES = ("packages", "cities", "places", "trucks", "planes", "seed")


class Logistics(GrowingSpec):
    """Moves packages by truck and plane in parallel steps, from a PDDL file or from a seed."""

    name = "logistics"
    growing = "steps"
    best_ordering = "dom/wdeg"

    file: FilePath | None = Field(default=None, description="an AIPS-98 or IPC-2000 problem")
    packages: int | None = Field(default=None, ge=1, le=500, description="or a seeded task's size")
    cities: int = Field(default=3, ge=1, le=50, description="each with one airport")
    places: int = Field(default=2, ge=1, le=20, description="in each city")
    trucks: int | None = Field(default=None, ge=0, le=200, description="by default, one a city")
    planes: int = Field(default=1, ge=0, le=50, description="in a seeded task")
    seed: int = Field(default=0, ge=0, lt=2**63, description="of a seeded task")
    steps: int | None = Field(default=None, ge=0, le=1000, description="leave out to optimize")
    model: Literal["basic", "redundant"] = Field(
        default="basic", description="redundant adds constraints that keep the shortest length"
    )

    @model_validator(mode="after")
    def _one_task(self) -> Self:
        fields = type(self).model_fields
        sized = [key for key in _SIZES if getattr(self, key) != fields[key].default]
        if self.file and sized:
            raise ValueError(f"{sized[0]} goes with a seeded task, not with file")
        if not self.file and not self.packages:
            raise ValueError("give either file (PDDL) or packages (for a seeded task)")
        return self

    def task(self, folder: Path) -> Task:
        if self.file:
            return read_task(locate(self.file, folder))
        trucks = self.cities if self.trucks is None else self.trucks
        return seeded_task(
            self.packages or 0, self.cities, self.places, trucks, self.planes, self.seed
        )

    def lower_bound(self, folder: Path) -> int | None:
        return self.task(folder).fewest_steps()

    def generate(self, folder: Path) -> Problem:
        model = BasicModel if self.model == "basic" else RedundantModel
        return model(self.task(folder), self.length_given(folder)).build()

    @classmethod
    def draw(cls, problem: Problem, solution: Solution) -> str:
        steps = enumerate(_plan(problem, solution), start=1)
        lines = [
            f"step {n}: {text}" for n, step in steps for text in list(map(str, step)) or ["wait"]
        ]
        return "\n".join(lines) or "every package is already at its goal"

    @classmethod
    def find_fault(cls, problem: Problem, solution: Solution) -> str | None:
        return find_fault(Task.from_json(problem.layout["task"]), _plan(problem, solution))


def _plan(problem: Problem, solution: Solution) -> Plan:
    return read_plan(Task.from_json(problem.layout["task"]), problem.layout["steps"], solution)
