"""Addition, maximum and product, on bounds. Negated views give the opposite operations."""

import cython

from solver.kernel.cp.propagators.propagator import Propagator

if not cython.compiled:
    from math import sqrt

    from solver.kernel.cp.atoms import floor_div, value_in, view_in
    from solver.kernel.cp.reading import lower, upper


class Addition(Propagator):
    """Three views add up to a number: the commonest equation, for which two sums would be slow.

    Arguments: the views and the number.
    """

    def propagate(self, c: int) -> bool:
        store, x, y, z = self.store, self.args[c], self.args[c + 1], self.args[c + 2]
        total = self.args[c + 3]
        store.work += 2
        return self._narrow(x, y, z, total) and self._narrow(x ^ 1, y ^ 1, z ^ 1, -total)

    def _narrow(self, x: int, y: int, z: int, most: int) -> bool:
        store = self.store
        slack = most - lower(store, x) - lower(store, y) - lower(store, z)
        if upper(store, x) > lower(store, x) + slack and not store.at_most(
            x, lower(store, x) + slack, 0
        ):
            return False
        if upper(store, y) > lower(store, y) + slack and not store.at_most(
            y, lower(store, y) + slack, 0
        ):
            return False
        return upper(store, z) <= lower(store, z) + slack or store.at_most(
            z, lower(store, z) + slack, 0
        )

    def _choose(self, c: int, y: int) -> None:
        """Sets the two views that raise this one: it is at least their sum and `gap`."""
        place = 0 if self.args[c] >> 1 == y >> 1 else 1 if self.args[c + 1] >> 1 == y >> 1 else 2
        side = 1 if self.args[c + place] == y else 0
        self.one, self.other = (
            self.args[c + (place + 1) % 3] ^ side,
            self.args[c + (place + 2) % 3] ^ side,
        )
        self.gap = self.args[c + 3] if side else -self.args[c + 3]

    def explain(self, c: int, hint: int, packed: int) -> None:
        self._choose(c, view_in(packed))
        least = self.journal.lower_then(self.one)
        self.journal.need_at_least(self.one, least)
        self.journal.need_at_least(self.other, value_in(packed) - self.gap - least)

    def driver(self, c: int, y: int) -> int:
        self._choose(c, y)
        if self.store.raised_at[self.one] < self.store.raised_at[self.other]:
            self.one, self.other = self.other, self.one
        self.gap += lower(self.store, self.other)
        self.journal.need_lower(self.other)
        return self.one


class Maximum(Propagator):
    """m is at most the largest of some views. Edges make it at least each of them.

    Arguments: m, where the views end, two of them that were the highest when last looked for, and
    the views. A hint is where the view that had to reach m is, or 0.
    """

    def propagate(self, c: int) -> bool:
        store, m = self.store, self.args[c]
        best, second = self.args[c + 2], self.args[c + 3]
        if upper(store, best) >= upper(store, m) and upper(store, second) >= lower(store, m):
            return True
        place, best, second = c + 4, self.args[c + 4], self.args[c + 5]
        for other in range(c + 5, c + self.args[c + 1]):
            x = self.args[other]
            if upper(store, x) > upper(store, best):
                place, best, second = other, x, best
            elif upper(store, x) > upper(store, second):
                second = x
        self.args[c + 2], self.args[c + 3] = best, second
        store.work += self.args[c + 1] >> 1
        if not store.at_most(m, upper(store, best), 0):
            return False
        return upper(store, second) >= lower(store, m) or store.at_least(
            best, lower(store, m), place
        )

    def explain(self, c: int, hint: int, packed: int) -> None:
        journal, end = self.journal, c + self.args[c + 1]
        beyond = value_in(packed) if hint else 1 - value_in(packed)
        if hint:
            for place in range(c + 4, end):
                if place != hint:
                    beyond = max(beyond, journal.upper_then(self.args[place]) + 1)
            journal.need_at_least(self.args[c], beyond)
        for place in range(c + 4, end):
            if place != hint:
                journal.need_at_most(self.args[place], beyond - 1)

    def driver(self, c: int, y: int) -> int:
        store, m, best = self.store, self.args[c], self.args[c + 2]
        for place in range(c + 4, c + self.args[c + 1]):
            if self.args[place] != best and upper(store, self.args[place]) >= lower(store, m):
                return -1
        for place in range(c + 4, c + self.args[c + 1]):
            if self.args[place] != best:
                self.journal.need_at_most(self.args[place], lower(store, m) - 1)
        self.journal.need_lower(m)
        self.gap = 0
        return m if y == best else best ^ 1 if y == m ^ 1 else -1


class Product(Propagator):
    """Arguments: x, y and their product z. If x is y, it is not negative.

    A hint is which of the three was pruned.
    """

    def propagate(self, c: int) -> bool:
        store, x, y, z = self.store, self.args[c], self.args[c + 1], self.args[c + 2]
        store.work += 3
        if not (
            store.at_least(z, self._least(x, y), 2)
            and store.at_least(z ^ 1, self._least(x ^ 1, y), 2)
        ):
            return False
        if x == y:
            least = _root(lower(store, z) - 1) + 1 if lower(store, z) else 0
            return store.at_least(x, least, 0) and store.at_most(x, _root(upper(store, z)), 0)
        return self._divide(x, y, z, 0) and self._divide(y, x, z, 1)

    def _least(self, x: int, y: int) -> int:
        a, b = lower(self.store, x), upper(self.store, x)
        c, d = lower(self.store, y), upper(self.store, y)
        return min(a * c, a * d, b * c, b * d)

    def _divide(self, x: int, y: int, z: int, hint: int) -> bool:
        store = self.store
        if upper(store, y) <= 0:
            y, z = y ^ 1, z ^ 1
        least, most = lower(store, y), upper(store, y)
        has_zero = lower(store, z) <= 0 <= upper(store, z)
        if most == 0 or (least <= 0 and has_zero):
            return True
        if least < 0:
            reach = max(upper(store, z), -lower(store, z))
            return store.at_least(x, -reach, hint) and store.at_most(x, reach, hint)
        for side in range(2):
            top = upper(store, z ^ side)
            if not store.at_most(
                x ^ side, floor_div(top, max(least, 1) if top >= 0 else most), hint
            ):
                return False
        return True

    def explain(self, c: int, hint: int, packed: int) -> None:
        journal, x, y, z = self.journal, self.args[c], self.args[c + 1], self.args[c + 2]
        side = (view_in(packed) ^ self.args[c + hint]) & 1
        other = y if hint == 0 else x
        if self.store.root_low[x] < 0 or self.store.root_low[y] < 0:
            journal.need_bounds(other)
            journal.need_bounds(y if hint == 2 else z)
        elif hint == 2:
            journal.need_lower(x ^ side)
            journal.need_lower(y ^ side)
        else:
            journal.need_lower(z ^ side)
            if x != y:
                journal.need_lower(other ^ side ^ 1)
                if side and journal.lower_then(other) == 0:
                    journal.need_lower(z)


def _root(number: int) -> int:
    root = cython.cast(cython.long, sqrt(number))
    while root * root > number:
        root -= 1
    while (root + 1) * (root + 1) <= number:
        root += 1
    return root
