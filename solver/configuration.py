"""An algorithm and an ordering, which together define a problem's search tree."""

from typing import NamedTuple, Self

from solver.algorithms import ALGORITHMS, AlgorithmSpec
from solver.decomposition import searched
from solver.kernel.network import Network
from solver.kernel.relations.compile import compile_relations
from solver.kernel.state import State
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.orderings import ORDERINGS, OrderingSpec
from solver.orderings.custom import OrderingFromFunction, OrderingFunction

OrderingLike = str | OrderingSpec | OrderingFunction


class Configuration(NamedTuple):
    algorithm: AlgorithmSpec
    ordering: OrderingSpec

    @classmethod
    def parse(cls, algorithm: str | AlgorithmSpec, ordering: OrderingLike) -> Self:
        if callable(ordering):
            ordering = OrderingFromFunction(function=ordering)
        return cls(ALGORITHMS.parse(algorithm), ORDERINGS.parse(ordering))

    def searches_whole_tree(self) -> bool:
        """Whether a search for all solutions leaves out no part of the tree."""
        return not self.algorithm.cbj

    def build_tree(self, problem: Problem) -> Tree:
        self.algorithm.require_fit(problem)
        return self.tree_of(searched(problem).problem)

    def tree_of(self, problem: Problem) -> Tree:
        """For a problem that fits, and that has been through `searched`."""
        state = State(Network(problem))
        algorithm = self.algorithm.build(problem, state, compile_relations(problem, state))
        return Tree(algorithm, self.ordering.build(problem, algorithm))
