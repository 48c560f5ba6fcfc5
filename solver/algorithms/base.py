"""What every algorithm's spec provides, and what the thesis's algorithms share."""

from abc import abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar

from pydantic import Field

from solver.kernel.algorithms.algorithm import Algorithm
from solver.kernel.bound import Bound
from solver.kernel.network import network_of
from solver.kernel.orderings.ordering import Ordering
from solver.kernel.relations.relation import Relation
from solver.kernel.search import Search
from solver.kernel.state import State
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.setups import Goal, Outlook, Setup
from solver.specs import Spec

if TYPE_CHECKING:
    from solver.decomposition import Searched

OrderingBuilder = Callable[[Problem, Algorithm], Ordering]


class Searcher(Spec):
    # For a search that names none.
    default_ordering: ClassVar[str] = "dom/wdeg"
    # Raised when its counts change on purpose, so that their history starts afresh.
    counting: ClassVar[int] = 1

    def require_fit(self, problem: Problem) -> None:
        """Raises ModelError if this algorithm cannot search this problem."""

    def shortcuts(self) -> list[str]:
        """What may leave parts of the tree out, even of a search for all solutions."""
        return []

    def has_fixed_tree(self) -> bool:
        """Whether what it does at a node depends only on that node, when it counts solutions."""
        return True

    def load(self) -> None:
        """Imports all that a search may need, which is otherwise left until it is needed."""

    @abstractmethod
    def set_up(self, problem: Problem, ordering: OrderingBuilder, goal: Goal) -> Setup:
        """For a problem that fits."""


class AlgorithmSpec(Searcher):
    """An algorithm that assigns one variable at each level."""

    cbj: bool = Field(default=False, description="conflict-directed backjumping")

    def shortcuts(self) -> list[str]:
        return ["backjumping"] * self.cbj

    def load(self) -> None:
        import solver.decomposition
        import solver.kernel.relations.compile  # noqa: F401

    def set_up(self, problem: Problem, ordering: OrderingBuilder, goal: Goal) -> Setup:
        from solver.decomposition import searched
        from solver.kernel.relations.compile import compile_relations

        restated = searched(problem, optimize=goal != "all")
        state = State(network_of(restated.problem))
        algorithm = self.build(restated.problem, state, compile_relations(restated.problem, state))
        algorithm.tree_type = Tree
        return _Assignments(
            problem, restated, Tree(algorithm, ordering(restated.problem, algorithm))
        )

    @abstractmethod
    def build(self, problem: Problem, state: State, relations: list[Relation]) -> Algorithm: ...


class _Assignments(Setup):
    def __init__(self, given: Problem, restated: "Searched", tree: Tree) -> None:
        super().__init__(restated.problem, tree)
        self._restated = restated
        self._sign = -1 if given.objective and given.objective.sense == "maximize" else 1
        if cost := restated.cost:
            self._bound = Bound(tree.state, cost.variables, [*cost.coefficients.values()])

    def search(self) -> Search:
        self._search = Search(self.tree)
        return self._search

    def outlook(self) -> Outlook:
        return Outlook(backjumps=self.tree.algorithm.conflicts is not None)

    def keep_solution(self) -> None:
        self._values = self._search.solution()

    def solution(self) -> list[int]:
        return self._restated.original_values(self._values)

    def demand_better(self) -> int:
        assert self._restated.cost
        total = self._bound.total()
        self._bound.limit, self.tree.bound = total - 1, self._bound
        return (total + self._restated.cost.constant) * self._sign
