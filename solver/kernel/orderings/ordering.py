"""The interface of a variable ordering."""

from solver.kernel.state import State


class Ordering:
    def __init__(self, state: State) -> None:
        self.state = state
        # Cleared while sampling, so that the tree holds still.
        self.learns = True
        # Set by a tree that calls `before_undo`.
        self.hears_undo = False

    def pick(self) -> int:
        """An unassigned variable. There is at least one, and no domain is empty."""
        raise NotImplementedError

    def on_failure(self, constraint: int) -> None:
        """For orderings that learn. The constraint may be -1."""

    def on_analysed(self, constraint: int) -> None:
        """Instead of `on_failure`, for a failure that has been analysed."""
        self.on_failure(constraint)

    def on_involved(self, variable: int) -> None:
        """The analysis of the latest failure has met this variable."""

    def before_undo(self) -> None:
        """For orderings that follow the trail."""
