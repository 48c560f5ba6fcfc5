"""A safe view of the search for users' own orderings and estimators."""

from solver.errors import InputError
from solver.kernel.algorithms.algorithm import Algorithm
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.model.problem import AUXILIARY


class Node:
    """Where the search stands. Variables are known by their names."""

    def __init__(self, problem: Problem, algorithm: Algorithm) -> None:
        self.problem = problem
        self._algorithm, self._state = algorithm, algorithm.state
        self._names = [variable.name for variable in problem.variables]
        # The kernel's numbers for the variables that `cp` added and has picked.
        self._added: dict[str, int] = {}

    @property
    def depth(self) -> int:
        """How many branches lead here."""
        return self._state.depth

    @property
    def unassigned(self) -> list[str]:
        """In the order of the model. To `cp`, a variable with one value left is assigned."""
        levels = zip(
            self._names, list(self._state.levels)[self._algorithm.first_variable :], strict=False
        )
        return [name for name, level in levels if not level]

    def size(self, variable: str) -> int:
        if self._algorithm.first_variable:
            return len(self._algorithm.values_left(self._number(variable)))
        return self._state.sizes[self._number(variable)]

    def domain(self, variable: str) -> list[int | str]:
        """The values that are left, in ascending order."""
        values = self._algorithm.values_left(self._number(variable))
        if variable in self._added:
            return list(values)
        return list(
            map(self.problem.variables[self.problem.index_of(variable)].domain.show, values)
        )

    def require_unassigned(self, variable: str) -> int:
        if self._state.levels[number := self._number(variable)]:
            raise InputError(f"{variable} is already assigned")
        return number

    def _number(self, variable: str) -> int:
        if isinstance(variable, str) and variable in self._added:
            return self._added[variable]
        return self._algorithm.first_variable + self.problem.index_of(variable)


class Cursor(Node):
    """A node that can move through the tree. If a visit fails, it stays where it was."""

    def __init__(self, problem: Problem, tree: Tree) -> None:
        super().__init__(problem, tree.algorithm)
        self._tree = tree

    @property
    def checks(self) -> int:
        """How many have been made so far, starting with those at the root."""
        return self._state.meter.checks

    def pick(self) -> str | None:
        """The variable that the ordering branches on here, or None at a solution."""
        if self._tree.at_solution():
            return None
        number = self._tree.pick()
        if (index := number - self._algorithm.first_variable) < len(self._names):
            return self._names[index]
        self._added[name := f"{AUXILIARY}added{number}"] = number
        return name

    def branches(self, variable: str) -> int:
        """How many children the search gives this node, if it branches on this variable."""
        return self._tree.children(self.require_unassigned(variable))

    def follow(self, variable: str, branch: int) -> bool:
        """Visits one of those children, from 0. Returns whether it is consistent."""
        if branch not in range(self.branches(variable)):
            raise InputError(f"{variable} has no branch {branch!r} here")
        return self._stay_unless(self._tree.visit(self._number(variable), branch))

    def descend(self, variable: str, value: int | str) -> bool:
        """One visit, which assigns the value. Returns whether that is consistent."""
        number, values = self.require_unassigned(variable), self.domain(variable)
        if value not in values:
            raise InputError(f"{value!r} is not in the domain of {variable}")
        label = self._algorithm.label_of(
            number, self._algorithm.values_left(number)[values.index(value)]
        )
        return self._stay_unless(self._tree.descend(number, label))

    def _stay_unless(self, is_consistent: bool) -> bool:
        if not is_consistent:
            self._tree.undo()
        return is_consistent

    def undo(self) -> None:
        if not self.depth:
            raise InputError("there is nothing to undo at the root")
        self._tree.undo()

    def to_root(self) -> None:
        while self.depth:
            self._tree.undo()
