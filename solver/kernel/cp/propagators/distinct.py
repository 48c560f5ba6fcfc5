"""The parts of allDifferent that work on values. Hall intervals, in hall.py, work on bounds."""

import cython
from numpy.typing import ArrayLike

from solver.kernel.arrays import longs, words
from solver.kernel.cp.propagators.propagator import Propagator
from solver.kernel.cp.schedule import Schedule

if not cython.compiled:
    from solver.kernel.bits import bit, lowest
    from solver.kernel.cp.atoms import Word, view_in
    from solver.kernel.cp.reading import contains, is_fixed, lower, upper, word_of


class Distinct(Propagator):
    """A value that one takes is removed from the others.

    Arguments: where the terms start and end, the values that are excepted, and then pairs of a
    variable and what is added to it. An entry's number and a hint are where a term starts, from c.
    """

    def __init__(self, schedule: Schedule) -> None:
        Propagator.__init__(self, schedule)
        self.cost = 0

    def propagate(self, c: int) -> bool:
        for term in range(self.args[c], self.args[c + 1], 2):
            if is_fixed(self.store, self.args[c + term]) and not self._spread(c, term):
                return False
        return True

    def notice(self, start: int, end: int) -> bool:
        for entry in range(start, end, 2):
            c, term = self.entries[entry], self.entries[entry + 1]
            if not self._spread(c, term):
                return False
        return True

    def _spread(self, c: int, own: int) -> bool:
        store = self.store
        taken = lower(store, self.args[c + own]) + self.args[c + own + 1]
        for place in range(c + 2, c + self.args[c]):
            if self.args[place] == taken:
                return True
        store.cause = c
        store.work += (self.args[c + 1] - self.args[c]) >> 1
        for term in range(c + self.args[c], c + self.args[c + 1], 2):
            x, value = self.args[term], taken - self.args[term + 1]
            if contains(store, x, value) and term != c + own and not store.remove(x, value, own):
                return False
        return True

    def explain(self, c: int, hint: int, packed: int) -> None:
        self.journal.need_value(self.args[c + hint])


class Permutation(Propagator):
    """There are only as many values as variables, so a value with one place left must go there.

    The variables are listed, and the values ascend. A hint is the value.
    """

    def __init__(self, schedule: Schedule, variables: ArrayLike, values: ArrayLike) -> None:
        Propagator.__init__(self, schedule)
        self.variables, self.values = longs(variables), longs(values)
        self.first = self.values[0] >> 6
        self.wanted = words((self.values[len(self.values) - 1] >> 6) - self.first + 1)

    def prepare(self, c: int) -> None:
        for place in range(len(self.values)):
            self.wanted[(self.values[place] >> 6) - self.first] |= bit(self.values[place])

    def propagate(self, c: int) -> bool:
        store = self.store
        for index in range(self.first, self.first + len(self.wanted)):
            once: Word = 0
            settled: Word = 0
            for place in range(len(self.variables)):
                values: Word = self._values(self.variables[place], index)
                settled |= values if is_fixed(store, self.variables[place]) else once & values
                once |= values
            store.work += len(self.variables) >> 1
            if self.wanted[index - self.first] & ~once:
                return store.fail(64 * index + lowest(self.wanted[index - self.first] & ~once))
            if once & ~settled and not self._place(index, once & ~settled):
                return False
        return True

    def _values(self, x: int, index: int) -> Word:
        is_within = lower(self.store, x) >> 6 <= index <= upper(self.store, x) >> 6
        return word_of(self.store, x, index) if is_within else 0

    def _place(self, index: int, lonely: Word) -> bool:
        for place in range(len(self.variables)):
            values: Word = self._values(self.variables[place], index) & lonely
            if values:
                value = 64 * index + lowest(values)
                if not self.store.fix(self.variables[place], value, value):
                    return False
        return True

    def explain(self, c: int, hint: int, packed: int) -> None:
        for place in range(len(self.variables)):
            if self.variables[place] != view_in(packed):
                self.journal.need_without(self.variables[place], hint)
