"""Conflict-directed backjumping, for any amount of propagation.

A conflict is a bitset of levels whose assignments together rule something out. The reasons for
a variable's pruned values are only ever used all together, so each variable keeps their union.
"""

import cython

from solver.kernel.arrays import words
from solver.kernel.state import State

if not cython.compiled:
    from solver.kernel.bits import bit, highest


class Conflicts:
    def __init__(self, state: State) -> None:
        variables = state.network.variable_count
        self.state = state
        self.width = variables // 64 + 1
        self.reasons = state.reserve(variables * self.width)
        self.current = words(self.width)
        # For each level on the branch, why the values tried there failed.
        self.by_level = words((variables + 2) * self.width)

    def explain(self, constraint: int) -> None:
        """Makes `current` the levels that brought this constraint's domains to what they are."""
        if constraint < 0:
            self.explain_by_every_level()
            return
        for word in range(self.width):
            self.current[word] = 0
        network = self.state.network
        for slot in range(network.scope_start[constraint], network.scope_start[constraint + 1]):
            level = self.state.levels[network.scopes[slot]]
            if level:
                self.current[level >> 6] |= bit(level)
            else:
                self._add_reasons(network.scopes[slot])

    def _add_reasons(self, variable: int) -> None:
        first = self.reasons + variable * self.width
        for word in range((self.state.depth >> 6) + 1):
            self.current[word] |= self.state.cells[first + word]

    def blame(self, constraint: int, variable: int) -> int:
        """Records that the constraint has just pruned the variable."""
        self.explain(constraint)
        first = self.reasons + variable * self.width
        for word in range((self.state.depth >> 6) + 1):
            if self.current[word] & ~self.state.cells[first + word]:
                self.state.set(first + word, self.state.cells[first + word] | self.current[word])
        return 0

    def explain_by_every_level(self) -> None:
        """For a solution, after which each level could lead to more; or for an unknown cause."""
        for word in range(self.width):
            self.current[word] = 0
        for level in range(1, self.state.depth + 1):
            self.current[level >> 6] |= bit(level)

    def explain_exhaustion(self, variable: int) -> None:
        """Every value of the next level's variable has failed, or was pruned before."""
        first = (self.state.depth + 1) * self.width
        for word in range(self.width):
            self.current[word] = self.by_level[first + word]
        self._add_reasons(variable)

    def open_level(self, is_resumed: bool) -> None:
        """Why the earlier values of a resumed level failed is lost, so every level is blamed."""
        first = (self.state.depth + 1) * self.width
        if is_resumed:
            self.explain_by_every_level()
        for word in range(self.width):
            self.by_level[first + word] = self.current[word] if is_resumed else 0

    def jump(self) -> int:
        """Hands `current` to the deepest level in it and returns that level, or 0 if none."""
        top = self.width - 1
        while top >= 0 and not self.current[top]:
            top -= 1
        if top < 0:
            return 0
        level = 64 * top + highest(self.current[top])
        self.current[top] ^= bit(level)
        for word in range(top + 1):
            self.by_level[level * self.width + word] |= self.current[word]
        return level
