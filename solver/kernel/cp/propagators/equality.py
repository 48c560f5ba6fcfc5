"""Equality and its opposites, each under a condition."""

import cython

from solver.kernel.cp.propagators.propagator import Propagator
from solver.kernel.cp.schedule import Schedule

if not cython.compiled:
    from solver.kernel.cp.atoms import Word, negated, value_in, view_in
    from solver.kernel.cp.reading import holds, is_false, is_fixed, lower, upper, word_of


class Equal(Propagator):
    """If the condition holds, y has the holes of x plus a gap. Edges see to the bounds.

    Arguments: x, y, the gap and the condition. A hint is which of the three was pruned.
    """

    def __init__(self, schedule: Schedule) -> None:
        Propagator.__init__(self, schedule)
        self.cost = 0

    def propagate(self, c: int) -> bool:
        store, x, y = self.store, self.args[c], self.args[c + 1]
        gap, condition = self.args[c + 2], self.args[c + 3]
        if holds(store, condition):
            return self._follow(x, y, gap, 0) and self._follow(y, x, -gap, 1)
        if is_false(store, condition) or store.meet(x, y, gap):
            return True
        return store.enforce(negated(condition), 2)

    def _follow(self, x: int, y: int, gap: int, hint: int) -> bool:
        store = self.store
        for index in range(lower(store, x) >> 6, (upper(store, x) >> 6) + 1):
            gone: Word = word_of(store, x, index) & ~store.word_from(y, 64 * index + gap)
            if gone and not store.remove_word(x, index, gone, hint):
                return False
        return True

    def explain(self, c: int, hint: int, packed: int) -> None:
        x, y, gap = self.args[c], self.args[c + 1], self.args[c + 2]
        if hint == 2:
            self.journal.need_apart(x, y, gap)
        else:
            self.journal.need_without(x if hint else y, value_in(packed) + (-gap if hint else gap))
            self.journal.need(self.args[c + 3])


class Unequal(Propagator):
    """If the condition holds, a sum is not a given number. It waits for all but one to be fixed.

    Arguments: the condition, the number, where its terms end, and pairs of a variable and its
    coefficient. A hint is where the pruned term starts.
    """

    def __init__(self, schedule: Schedule) -> None:
        Propagator.__init__(self, schedule)
        self.cost = 0

    def propagate(self, c: int) -> bool:
        store, rest, loose = self.store, self.args[c + 1], 0
        for term in range(c + 3, c + self.args[c + 2], 2):
            if is_fixed(store, self.args[term]):
                rest -= self.args[term + 1] * lower(store, self.args[term])
            elif loose:
                return True
            else:
                loose = term
        if not loose:
            return rest != 0 or store.enforce(negated(self.args[c]), 0)
        coefficient = self.args[loose + 1]
        if not holds(store, self.args[c]):
            return True
        if abs(coefficient) == 1:
            return store.remove(self.args[loose], rest * coefficient, loose)
        return rest % coefficient != 0 or store.remove(self.args[loose], rest // coefficient, loose)

    def explain(self, c: int, hint: int, packed: int) -> None:
        for term in range(c + 3, c + self.args[c + 2], 2):
            if term != hint:
                self.journal.need_value(self.args[term])
        if hint:
            self.journal.need(self.args[c])


class ListsDiffer(Propagator):
    """Some pair differs. Arguments: where they end, and the pairs. A hint is a pair's place."""

    def __init__(self, schedule: Schedule) -> None:
        Propagator.__init__(self, schedule)
        self.cost = 0

    def propagate(self, c: int) -> bool:
        store, loose = self.store, 0
        for pair in range(c + 1, c + self.args[c], 2):
            x, y = self.args[pair], self.args[pair + 1]
            if not (is_fixed(store, x) and is_fixed(store, y)):
                if loose:
                    return True
                loose = pair
            elif lower(store, x) != lower(store, y):
                return True
        if not loose:
            return store.fail(0)
        x, y = self.args[loose], self.args[loose + 1]
        if is_fixed(store, x):
            return store.remove(y, lower(store, x), loose)
        return not is_fixed(store, y) or store.remove(x, lower(store, y), loose)

    def explain(self, c: int, hint: int, packed: int) -> None:
        for pair in range(c + 1, c + self.args[c], 2):
            for side in range(2):
                if pair != hint or self.args[pair + side] != view_in(packed) & ~1:
                    self.journal.need_value(self.args[pair + side])
