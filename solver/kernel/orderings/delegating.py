"""Lets Python code pick the variable in the top levels, and another ordering below them."""

from collections.abc import Callable

from solver.kernel.orderings.ordering import Ordering


class Delegating(Ordering):
    """`choose` must return an unassigned variable, which nothing here checks, or None to pass."""

    def __init__(self, choose: Callable[[], int | None], levels: int, below: Ordering) -> None:
        Ordering.__init__(self, below.state)
        self.choose, self.levels, self.below = choose, levels, below

    def pick(self) -> int:
        if self.state.depth >= self.levels:
            return self.below.pick()
        chosen = self.choose()
        return self.below.pick() if chosen is None else chosen

    def on_failure(self, constraint: int) -> None:
        if self.learns:
            self.below.on_failure(constraint)
