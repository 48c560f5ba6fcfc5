"""Copies of the state, for samplers that hold many nodes of one level at once."""

import cython
import numpy as np

from solver.kernel.arrays import Words, words
from solver.kernel.state import State

MEMORY_BYTES = 64 * 2**20


def copy_words(target: Words, to: int, source: Words, start: int, length: int) -> None:
    if cython.compiled:
        memcpy(cython.address(target[to]), cython.address(source[start]), 8 * length)  # type: ignore[name-defined, attr-defined]  # noqa: F821
    else:
        target[to : to + length] = source[start : start + length]


class Snapshots:
    """Slot 0 is the *base*, where sampling began. After loading any other slot, only assignments
    made since may be undone; loading the base makes the trail whole again.
    """

    def __init__(self, state: State) -> None:
        self.state = state
        self.length, self.capacity = state.cell_count, 0
        self.store = words(0)
        # How many nodes a level may have, when two levels are held.
        self.most = max(2, MEMORY_BYTES // (16 * self.length))

    def save(self, slot: int) -> int:
        if slot >= self.capacity:
            self._grow(slot)
        copy_words(self.store, slot * self.length, self.state.cells, 0, self.length)
        return 0

    def _grow(self, slot: int) -> int:
        """Straight to the most, after a few: pages cost nothing until they are written."""
        capacity = max(slot + 1, 2 * self.most + 3 if slot > 8 else 9)
        grown = np.empty(capacity * self.length, np.uint64)
        grown[: self.capacity * self.length] = self.store
        self.store, self.capacity = grown.data, capacity
        return 0

    def load(self, slot: int, depth: int) -> None:
        copy_words(self.state.cells, 0, self.store, slot * self.length, self.length)
        self.state.depth, self.state.top = depth, self.base_top

    def save_base(self) -> int:
        self.base_depth, self.base_top = self.state.depth, self.state.top
        return self.save(0)

    def load_base(self) -> None:
        self.load(0, self.base_depth)
