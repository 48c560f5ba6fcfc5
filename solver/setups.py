"""A problem made ready for one search or estimate."""

from abc import ABC, abstractmethod
from typing import Literal, Protocol

from solver.kernel.arrays import Longs
from solver.kernel.tree import Tree
from solver.model import Problem

Goal = Literal["first", "all", "optimize"]


class Searching(Protocol):
    solutions: int
    finished: bool
    level_visits: Longs

    def run(self, solution_limit: int, visit_limit: int) -> bool:
        """Goes on until either total is reached. Returns whether it paused at a solution."""


class Setup(ABC):
    def __init__(self, problem: Problem, tree: Tree) -> None:
        # As it is searched, which for the thesis's algorithms may be a restatement.
        self.problem = problem
        self.tree = tree

    @abstractmethod
    def search(self) -> Searching:
        """Of the tree, which is at its root."""

    @abstractmethod
    def keep_solution(self) -> None:
        """At a solution."""

    @abstractmethod
    def solution(self) -> list[int]:
        """The one that was last kept, as values of the problem that was given."""

    @abstractmethod
    def demand_better(self) -> int:
        """At a solution, unless all are counted. Returns its objective, for the next to beat."""
