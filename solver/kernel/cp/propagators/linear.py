"""If a condition holds, a sum with positive coefficients is at most a limit. Bounds consistent."""

import cython

from solver.kernel.arrays import doubled, longs
from solver.kernel.cp.propagators.propagator import Propagator
from solver.kernel.cp.schedule import Schedule

if not cython.compiled:
    from solver.kernel.cp.atoms import floor_div, negated, value_in
    from solver.kernel.cp.reading import holds, is_false, lower, upper


class Linear(Propagator):
    """Arguments: the condition, the limit, its first cell, where its terms end, and the terms.

    A term is a view or an atom, its coefficient, and the most that it can rise, which is negative
    for an atom. Those that can rise most come first.

    Its cells are the *slack*, which is the limit less the least sum, and a bound on how far any
    term can still rise. While the first is no less than the second, there is nothing to do.
    An entry's number is the coefficient, or 0 for the condition. A hint is where a term starts.
    """

    def __init__(self, schedule: Schedule) -> None:
        Propagator.__init__(self, schedule)
        self.cost = 0
        self.bounds = longs(64)

    def prepare(self, c: int) -> None:
        slack = self.args[c + 1]
        for term in range(c + 4, c + self.args[c + 3], 3):
            slack -= self.args[term + 1] * self._least(term)
        self.store.set_own(self.args[c + 2], slack)
        self.store.set_own(self.args[c + 2] + 1, abs(self.args[c + 6]))
        while self.args[c + 3] > 3 * len(self.bounds):
            self.bounds = doubled(self.bounds)

    def _least(self, term: int) -> int:
        if self.args[term + 2] < 0:
            return 1 if holds(self.store, self.args[term]) else 0
        return lower(self.store, self.args[term])

    def notice(self, start: int, end: int) -> bool:
        store, rise = self.store, self.schedule.rise
        for entry in range(start, end, 2):
            c, coefficient = self.entries[entry], self.entries[entry + 1]
            condition, cell = self.args[c], self.args[c + 2]
            if condition and is_false(store, condition):
                continue
            slack = store.own[cell] - coefficient * rise
            if coefficient:
                store.set_own(cell, slack)
            if slack < 0 and not condition:
                store.cause = c
                return store.fail(0)
            if slack < 0 or (slack < store.own[cell + 1] and holds(store, condition)):
                self.schedule.wake(c)
        return True

    def propagate(self, c: int) -> bool:
        store, slack, widest = self.store, self.store.own[self.args[c + 2]], 0
        if slack < 0:
            return store.enforce(negated(self.args[c]), 0)
        if not holds(store, self.args[c]):
            return True
        for term in range(c + 4, c + self.args[c + 3], 3):
            x, coefficient, most = self.args[term], self.args[term + 1], self.args[term + 2]
            store.work += 1
            if abs(most) <= slack:
                widest = max(widest, abs(most))
                break
            if most < 0:
                if not holds(store, x) and not store.enforce(negated(x), term):
                    return False
                continue
            if coefficient * (upper(store, x) - lower(store, x)) > slack:
                room = slack if coefficient == 1 else slack // coefficient
                store.at_most(x, lower(store, x) + room, term)
            widest = max(widest, coefficient * (upper(store, x) - lower(store, x)))
        if widest < store.own[self.args[c + 2] + 1]:
            store.set_own(self.args[c + 2] + 1, widest)
        return True

    def explain(self, c: int, hint: int, packed: int) -> None:
        """What the sum has over the limit is spent on weakening the smallest terms."""
        journal, end, excess = self.journal, c + self.args[c + 3], -self.args[c + 1] - 1
        for term in range(c + 4, end, 3):
            if term == hint:
                bound = 1 if self.args[term + 2] < 0 else 1 - value_in(packed)
            elif self.args[term + 2] < 0:
                bound = 1 if journal.held(self.args[term]) else 0
            else:
                bound = journal.lower_then(self.args[term])
            self.bounds[(term - c) // 3 - 1] = bound
            excess += self.args[term + 1] * bound
        self.store.work += self.args[c + 3] // 3
        if hint:
            journal.need(self.args[c])
        for term in range(end - 3, c + 3, -3):
            if term != hint:
                excess = self._need_term(term, self.bounds[(term - c) // 3 - 1], excess)

    def _need_term(self, term: int, bound: int, excess: int) -> int:
        x, coefficient = self.args[term], self.args[term + 1]
        if self.args[term + 2] < 0:
            if bound and self.journal.event_of(x) and coefficient <= excess:
                return excess - coefficient
            if bound:
                self.journal.need(x)
            return excess
        eased = (
            min(bound - self.store.root_low[x], excess // coefficient)
            if excess >= coefficient
            else 0
        )
        self.journal.need_at_least(x, bound - eased)
        return excess - eased * coefficient

    def driver(self, c: int, y: int) -> int:
        store, end, own, best = self.store, c + self.args[c + 3], 0, 0
        for term in range(c + 4, end, 3):
            if self.args[term + 2] > 0 and self.args[term] == y ^ 1:
                own = term
        if not own or not holds(store, self.args[c]):
            return -1
        for term in range(c + 4, end, 3):
            is_like = (
                term != own
                and self.args[term + 2] > 0
                and self.args[term + 1] == self.args[own + 1]
            )
            if is_like and (
                not best or store.raised_at[self.args[term]] > store.raised_at[self.args[best]]
            ):
                best = term
        self.gap = -floor_div(self._room_for(c, own, best), self.args[own + 1])
        return self.args[best] if best else -1

    def _room_for(self, c: int, one: int, other: int) -> int:
        """What the rest leave for two terms. The journal needs the reasons."""
        room = self.args[c + 1]
        self.journal.need(self.args[c])
        for term in range(c + 4, c + self.args[c + 3], 3):
            if term != one and term != other:
                room -= self.args[term + 1] * self._least(term)
                self._need_term(term, self._least(term), 0)
        return room
