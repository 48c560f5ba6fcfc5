"""An algorithm and an ordering, which together define a problem's search tree."""

from typing import NamedTuple, Self

from solver.algorithms import ALGORITHMS, Searcher
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.orderings import ORDERINGS, OrderingSpec
from solver.orderings.custom import OrderingFromFunction, OrderingFunction
from solver.setups import Goal, Setup

OrderingLike = str | OrderingSpec | OrderingFunction


class Configuration(NamedTuple):
    algorithm: Searcher
    ordering: OrderingSpec

    @classmethod
    def parse(cls, algorithm: str | Searcher, ordering: OrderingLike | None = None) -> Self:
        """With no ordering, it is the algorithm's own default."""
        searcher = ALGORITHMS.parse(algorithm)
        if callable(ordering):
            ordering = OrderingFromFunction(function=ordering)
        return cls(
            searcher, ORDERINGS.parse(searcher.default_ordering if ordering is None else ordering)
        )

    def searches_whole_tree(self) -> bool:
        """Whether a search for all solutions leaves out no part of the tree."""
        return not self.algorithm.shortcuts()

    def adapting_part(self) -> Searcher | OrderingSpec | None:
        """One that learns from the search, which then has no fixed tree."""
        return next(
            (part for part in (self.ordering, self.algorithm) if not part.has_fixed_tree()), None
        )

    def set_up(self, problem: Problem, goal: Goal) -> Setup:
        self.algorithm.require_fit(problem)
        return self.algorithm.set_up(problem, self.ordering.build, goal)

    def build_tree(self, problem: Problem) -> Tree:
        return self.set_up(problem, "all").tree
