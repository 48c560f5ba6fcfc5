"""Constraints that break symmetry: lexicographic order, and one value before another."""

import cython
from numpy.typing import ArrayLike

from solver.kernel.arrays import longs
from solver.kernel.cp.propagators.propagator import Propagator
from solver.kernel.cp.schedule import Schedule

if not cython.compiled:
    from solver.kernel.cp.atoms import value_in, view_in
    from solver.kernel.cp.reading import contains, is_fixed, lower, upper


class Lex(Propagator):
    """Arguments: where the pairs end, 1 if the order is strict, and pairs of an x and a y.

    A hint is twice where the deciding pair starts, plus 1 if what follows it forces it to be
    strict.
    """

    def propagate(self, c: int) -> bool:
        store, end = self.store, c + self.args[c]
        for pair in range(c + 2, end, 2):
            x, y = self.args[pair], self.args[pair + 1]
            store.work += 1
            if upper(store, x) < lower(store, y):
                return self.schedule.entail(c)
            if is_fixed(store, x) and is_fixed(store, y) and lower(store, x) == lower(store, y):
                continue
            gap = self._gap_after(c, pair)
            return store.at_least(y, lower(store, x) + gap, 2 * pair + gap) and store.at_most(
                x, upper(store, y) - gap, 2 * pair + gap
            )
        return not self.args[c + 1] or store.fail(2 * end)

    def _gap_after(self, c: int, pair: int) -> int:
        """1 if the rest of x cannot be allowed to follow an equal start."""
        for later in range(pair + 2, c + self.args[c], 2):
            least, most = (
                lower(self.store, self.args[later]),
                upper(self.store, self.args[later + 1]),
            )
            if least != most:
                return 1 if least > most else 0
        return self.args[c + 1]

    def explain(self, c: int, hint: int, packed: int) -> None:
        journal, own, gap = self.journal, hint >> 1, hint & 1
        for pair in range(c + 2, c + self.args[c] if gap else min(own + 2, c + self.args[c]), 2):
            x, y = self.args[pair], self.args[pair + 1]
            if pair == own:
                journal.need_at_least(x if view_in(packed) == y else y ^ 1, value_in(packed) - gap)
                continue
            most = journal.upper_then(y)
            is_last: bool = journal.lower_then(x) > most
            journal.need_at_most(y, most)
            journal.need_at_least(x, most + 1 if is_last else most)
            if is_last:
                break


class Precedence(Propagator):
    """One for each list. Arguments: a value, and one that may appear only after it has.

    A hint is how many terms lack the first value; it is less than 0, and one more, if one of them
    had to take it.
    """

    def __init__(self, schedule: Schedule, variables: ArrayLike) -> None:
        Propagator.__init__(self, schedule)
        self.variables = longs(variables)

    def propagate(self, c: int) -> bool:
        store, earlier, later, first = self.store, self.args[c], self.args[c + 1], -1
        for place in range(len(self.variables)):
            x = self.variables[place]
            store.work += 1
            if first < 0 and contains(store, x, later) and not store.remove(x, later, place):
                return False
            if first >= 0 and is_fixed(store, x) and lower(store, x) == later:
                return store.fix(self.variables[first], earlier, -1 - place)
            if contains(store, x, earlier):
                if first >= 0:
                    return True
                if is_fixed(store, x):
                    return self.schedule.entail(c)
                first = place
        return True

    def explain(self, c: int, hint: int, packed: int) -> None:
        if hint < 0:
            self.journal.need_value(self.variables[-1 - hint])
        for place in range(hint if hint >= 0 else -1 - hint):
            if hint >= 0 or self.variables[place] != view_in(packed) & ~1:
                self.journal.need_without(self.variables[place], self.args[c])
