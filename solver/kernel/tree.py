"""The step interface: the search and every sampler move through the tree with these methods."""

from solver.kernel.algorithms.algorithm import Algorithm
from solver.kernel.bound import Bound
from solver.kernel.orderings.ordering import Ordering


class Tree:
    """A node's children are the values of one variable. `cp` has other branches."""

    def __init__(self, algorithm: Algorithm, ordering: Ordering) -> None:
        self.state = algorithm.state
        self.algorithm = algorithm
        self.ordering = ordering
        self.visits = 0
        # Set once branch and bound has a solution to beat.
        self.bound: Bound | None = None
        self.is_started = self.root_is_consistent = False

    def start(self) -> bool:
        """Propagates at the root, the first time only. Returns whether the root is consistent."""
        if not self.is_started:
            self.is_started = True
            self.root_is_consistent = self.algorithm.start()
        return self.root_is_consistent

    def at_solution(self) -> bool:
        """Meaningful at a consistent node."""
        return self.state.depth == self.state.network.variable_count

    def pick(self) -> int:
        return self.ordering.pick()

    def descend(self, variable: int, value: int) -> bool:
        """One visit. Returns whether the child is consistent; either way `undo` leaves it."""
        self.visits += 1
        self.state.meter.spend(8)
        self.state.assign(variable, value)
        if self.algorithm.propagate(variable) and (
            self.bound is None or self.algorithm.enforce(self.bound)
        ):
            return True
        self.ordering.on_failure(self.algorithm.failed_constraint)
        return False

    def children(self, variable: int) -> int:
        return self.state.sizes[variable]

    def visit(self, variable: int, rank: int) -> bool:
        """Descends to the child with this rank."""
        return self.descend(variable, self.state.nth_value(variable, rank))

    def level_of(self, depth: int) -> int:
        """Tallies have a level for each variable, and the last takes in any deeper nodes."""
        return min(depth, self.state.network.variable_count - 1)

    def after_jump(self) -> None:
        """The state has been replaced by a snapshot of another consistent node."""

    def undo(self) -> None:
        self.state.undo()
