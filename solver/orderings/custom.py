"""Orderings written in Python by users."""

from abc import abstractmethod
from collections.abc import Callable, Iterable

from solver.cursor import Node
from solver.errors import InputError
from solver.kernel.algorithms.algorithm import Algorithm
from solver.kernel.orderings.delegating import Delegating
from solver.kernel.orderings.static import StaticOrder
from solver.kernel.orderings.values import Delegated
from solver.kernel.search import UNLIMITED
from solver.model import Problem
from solver.orderings.base import OrderingSpec
from solver.orderings.values import Subject, ValueOrderingSpec
from solver.specs import Spec

# Returns the name of an unassigned variable.
OrderingFunction = Callable[[Node], str]
# Is also given a variable's name, and returns the values to try first.
ValueFunction = Callable[[Node, str], Iterable[int | str] | int | str]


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
                raise InputError(f"ordering {_title(self)}: {error}; {rule}") from None

        return Delegating(pick, UNLIMITED, StaticOrder(algorithm.state))


class OrderingFromFunction(CustomOrdering):
    name = "python"

    function: OrderingFunction

    def load(self) -> OrderingFunction:
        return self.function


class CustomValueOrdering(ValueOrderingSpec):
    @abstractmethod
    def load(self) -> ValueFunction: ...

    def build(self, subject: Subject) -> Delegated:
        choose, node = self.load(), Node(subject.problem, subject.tree.algorithm)

        def order(variable: int, values: list[int]) -> list[int]:
            name = subject.problem.variables[variable].name
            left = dict(zip(node.domain(name), values, strict=True))
            answer = choose(node, name)
            is_one = isinstance(answer, str) or not isinstance(answer, Iterable)
            first = []
            for value in [answer] if is_one else answer:  # type: ignore[union-attr]
                try:
                    first.append(left.pop(value))  # type: ignore[arg-type]
                except (KeyError, TypeError):
                    rule = f"it must return values of node.domain({name!r}), each at most once"
                    cause = f"{value!r} is not left to try; {rule}"
                    raise InputError(f"value ordering {_title(self)}: {cause}") from None
            return first + list(left.values())

        return Delegated(subject.tree.state, order, UNLIMITED)


class ValueOrderingFromFunction(CustomValueOrdering):
    name = "python"

    function: ValueFunction

    def load(self) -> ValueFunction:
        return self.function


def _title(spec: Spec) -> str:
    function = getattr(spec, "function", None)
    return repr(getattr(function, "__name__", function) if callable(function) else str(spec))
