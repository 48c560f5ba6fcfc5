"""Orderings written in Python by users."""

from abc import abstractmethod
from collections.abc import Callable

from solver.cursor import Node
from solver.errors import InputError
from solver.kernel.algorithms.algorithm import Algorithm
from solver.kernel.orderings.delegating import Delegating
from solver.kernel.orderings.static import StaticOrder
from solver.kernel.search import UNLIMITED
from solver.model import Problem
from solver.orderings.base import OrderingSpec

# Returns the name of an unassigned variable.
OrderingFunction = Callable[[Node], str]


class CustomOrdering(OrderingSpec):
    @abstractmethod
    def load(self) -> OrderingFunction: ...

    def build(self, problem: Problem, algorithm: Algorithm) -> Delegating:
        choose, node = self.load(), Node(problem, algorithm)

        def pick() -> int | None:
            # Only `cp` can have variables left that the problem does not name.
            if algorithm.first_variable and not node.unassigned:
                return None
            chosen = choose(node)
            try:
                return node.require_unassigned(chosen)
            except InputError as error:
                rule = "it must return the name of a variable in node.unassigned"
                raise InputError(f"ordering {self._title()}: {error}; {rule}") from None

        return Delegating(pick, UNLIMITED, StaticOrder(algorithm.state))

    def _title(self) -> str:
        return repr(str(self))


class OrderingFromFunction(CustomOrdering):
    name = "python"

    function: OrderingFunction

    def load(self) -> OrderingFunction:
        return self.function

    def _title(self) -> str:
        return repr(getattr(self.function, "__name__", self.function))
