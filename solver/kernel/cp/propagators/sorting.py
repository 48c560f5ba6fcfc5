"""Keeps things in the order of a key that changes little between calls."""

import numpy as np

from solver.kernel.arrays import longs


class Ranking:
    def __init__(self, length: int) -> None:
        self.length = length
        self.keys, self.order = longs(length), longs(np.arange(length))
        self.spare = longs(length)

    def sort(self) -> None:
        """By `keys`, and then by number, so that the result does not depend on the order before."""
        patience = 16 * self.length
        for place in range(1, self.length):
            thing = self.order[place]
            while place and self._precedes(thing, self.order[place - 1]):
                self.order[place] = self.order[place - 1]
                place, patience = place - 1, patience - 1
            self.order[place] = thing
            if patience < 0:
                self._merge(0, self.length)
                break

    def _precedes(self, one: int, other: int) -> bool:
        return self.keys[one] < self.keys[other] or (
            self.keys[one] == self.keys[other] and one < other
        )

    def _merge(self, start: int, end: int) -> None:
        if end - start < 2:
            return
        middle = (start + end) >> 1
        self._merge(start, middle)
        self._merge(middle, end)
        left, right = start, middle
        for place in range(start, end):
            if right == end or (
                left < middle and self._precedes(self.order[left], self.order[right])
            ):
                self.spare[place], left = self.order[left], left + 1
            else:
                self.spare[place], right = self.order[right], right + 1
        for place in range(start, end):
            self.order[place] = self.spare[place]
