"""What the estimators that sample have in common: a seed, and how much to sample."""

from abc import abstractmethod
from typing import ClassVar, Self

from pydantic import Field, model_validator

from solver.configuration import Configuration
from solver.estimators.base import EstimatorSpec, TreeSize
from solver.estimators.budget import Budget, TimeBudget, VisitBudget
from solver.estimators.runs import Run, runs_of_samples, runs_within
from solver.estimators.uncertainty import Demands, combine
from solver.kernel.samplers.sampler import Sampler
from solver.kernel.tree import Tree
from solver.model import Problem

DEFAULT_BUDGET = 100_000


class Sampling(EstimatorSpec):
    demands: ClassVar[Demands] = Demands()

    samples: int | None = Field(default=None, ge=1, le=10**15, description="how many samples")
    sample_time: float | None = Field(default=None, gt=0, le=1e9, description="or CPU seconds")
    budget: int | None = Field(
        default=None, ge=1, le=10**15, description=f"or visits; {DEFAULT_BUDGET:,} if none is given"
    )
    seed: int = Field(default=0, ge=0, lt=2**63, description="of the random choices")

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        if [self.samples, self.sample_time, self.budget].count(None) < 2:
            raise ValueError("give only one of samples, sample_time and budget")
        return self

    @abstractmethod
    def sampler(self, tree: Tree) -> Sampler: ...

    def measure(self, problem: Problem, configuration: Configuration, tree: Tree) -> TreeSize:
        first_visit = tree.visits
        return combine(self.runs(tree), self.demands, tree.visits - first_visit)

    def runs(self, tree: Tree) -> list[Run]:
        if self.samples:
            return runs_of_samples(self.sampler(tree), self.samples)
        return runs_within(self.sampler(tree), self.open_budget(tree))

    def open_budget(self, tree: Tree) -> Budget:
        if self.sample_time:
            return TimeBudget(tree, self.sample_time)
        return VisitBudget(tree, self.budget or DEFAULT_BUDGET)
