"""What every estimator's spec provides."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from solver.algorithms import ALGORITHMS, Searcher
from solver.configuration import Configuration, OrderingLike
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.specs import Spec


@dataclass(frozen=True)
class TreeSize:
    """An estimate of the whole tree. Lists have one entry for each level."""

    level_visits: list[float]
    level_checks: list[float] | None
    solutions: float | None
    interval: tuple[float, float] | None = None
    at_least: float | None = None
    exact: bool = False
    # Of the visits, checks and solutions, from a method that can go beyond floats.
    log10_totals: tuple[float, float, float] | None = None
    # From a method that may give no levels.
    total: float | None = None
    checks: float | None = None
    # In place of an interval that the samples cannot support.
    budget_to_try: int | None = None
    note: str | None = None

    @property
    def visits(self) -> float:
        return sum(self.level_visits) if self.total is None else self.total


class EstimatorSpec(Spec):
    # Not those of `solve`: an estimate needs a tree that is fixed and searched in full.
    default_algorithm: ClassVar[str] = "ct"
    default_ordering: ClassVar[str] = "ff/deg"

    def configuration(
        self,
        algorithm: str | Searcher | None,
        ordering: OrderingLike | None,
        optimizes: bool = False,
    ) -> Configuration:
        """An algorithm that learns has its own default ordering, as in `solve`."""
        searcher = ALGORITHMS.parse(self.default_algorithm if algorithm is None else algorithm)
        if ordering is None and searcher.has_fixed_tree():
            ordering = self.default_ordering
        return Configuration.parse(searcher, ordering)

    def require_fit(self, problem: Problem, configuration: Configuration) -> None:
        """Raises ModelError if this estimator cannot estimate this search."""

    @abstractmethod
    def measure(self, problem: Problem, configuration: Configuration, tree: Tree) -> TreeSize:
        """The tree is at its root, which is consistent, and must be left there."""
