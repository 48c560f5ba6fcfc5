"""y is the constant at an index. It is domain consistent where that matters."""

import cython
import numpy as np
from numpy.typing import ArrayLike

from solver.kernel.arrays import longs
from solver.kernel.cp.propagators.propagator import Propagator
from solver.kernel.cp.schedule import Schedule

if not cython.compiled:
    from solver.kernel.bits import bit
    from solver.kernel.cp.atoms import Word, value_in, view_in
    from solver.kernel.cp.reading import contains, lower


class Lookup(Propagator):
    """One for each list of constants. Arguments: the index, y, its first cell, and 1 if y is
    listed and its holes matter.

    `indices` are in the order of their `values`, and its cells are how many of them are gone from
    each end. A hint is the place of the index that was removed, or -1 if y was pruned.
    """

    def __init__(self, schedule: Schedule, indices: ArrayLike, values: ArrayLike) -> None:
        Propagator.__init__(self, schedule)
        order = np.argsort(values, kind="stable")
        self.indices, self.values = longs(np.take(indices, order)), longs(np.take(values, order))

    def propagate(self, c: int) -> bool:
        if not (self._trim(c, 0) and self._trim(c, 1)):
            return False
        return not self.args[c + 3] or self._match_holes(c)

    def _trim(self, c: int, side: int) -> bool:
        store, index, y = self.store, self.args[c], self.args[c + 1] ^ side
        gone = before = store.own[self.args[c + 2] + side]
        while True:
            place = len(self.values) - 1 - gone if side else gone
            value = -self.values[place] if side else self.values[place]
            if contains(store, index, self.indices[place]):
                if value >= lower(store, y):
                    break
                if not store.remove(index, self.indices[place], place):
                    return False
            gone += 1
        if gone > before:
            store.work += gone - before
            store.set_own(self.args[c + 2] + side, gone)
        return store.at_least(y, value, -1)

    def _match_holes(self, c: int) -> bool:
        store, index, y = self.store, self.args[c], self.args[c + 1]
        first, end = store.own[self.args[c + 2]], len(self.values) - store.own[self.args[c + 2] + 1]
        word = lower(store, y) >> 6
        kept: Word = 0
        store.work += end - first
        for place in range(first, end):
            value = self.values[place]
            if not contains(store, index, self.indices[place]):
                continue
            if not contains(store, y, value):
                if not store.remove(index, self.indices[place], place):
                    return False
                continue
            while word < value >> 6:
                store.remove_word(y, word, ~kept, -1)
                word, kept = word + 1, 0
            kept |= bit(value)
        return store.remove_word(y, word, ~kept, -1)

    def explain(self, c: int, hint: int, packed: int) -> None:
        journal, index, y, bound = self.journal, self.args[c], self.args[c + 1], value_in(packed)
        if hint >= 0:
            journal.need_without(y, self.values[hint])
        elif journal.was_fixed(index):
            journal.need_value(index)
        else:
            self.store.work += len(self.values) >> 2
            for place in range(len(self.values)):
                value = -self.values[place] if view_in(packed) & 1 else self.values[place]
                if not (self.values[place] == bound if packed & 1 else value < bound):
                    continue
                if journal.contained(index, self.indices[place]):
                    journal.need_without(y, self.values[place])
                else:
                    journal.need_without(index, self.indices[place])
