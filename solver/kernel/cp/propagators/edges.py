"""Differences: if a condition holds, y is at least x plus a gap."""

import cython

from solver.kernel.arrays import doubled, longs
from solver.kernel.cp.propagators.propagator import Propagator
from solver.kernel.cp.schedule import Schedule

if not cython.compiled:
    from solver.kernel.cp.atoms import TRUE, negated, value_in
    from solver.kernel.cp.reading import holds, is_false, lower, upper


class Edges(Propagator):
    """Arguments: x, y, the gap and the condition. A hint is which of the three was pruned, and an
    entry's number is which changed.
    """

    def __init__(self, schedule: Schedule) -> None:
        Propagator.__init__(self, schedule)
        self.cost = 0
        self.certain, self.certain_count = longs(64), 0

    def prepare(self, c: int) -> None:
        if self.args[c + 3] == TRUE:
            if self.certain_count == len(self.certain):
                self.certain = doubled(self.certain)
            self.certain[self.certain_count] = c
            self.certain_count += 1

    def sweep(self) -> bool:
        """Runs the certain edges in topological order and back, so a chain takes linear time."""
        views, edges = 2 * self.store.variable_count, self.certain_count
        self.waiting, self.first_out, self.ready = longs(views), longs(views), longs(views)
        self.next_out, self.order = longs(edges + 1), longs(edges)
        for edge in range(edges):
            x, y = self.args[self.certain[edge]], self.args[self.certain[edge] + 1]
            self.next_out[edge + 1], self.first_out[x] = self.first_out[x], edge + 1
            self.waiting[y] += 1
        ordered = self._sort(views)
        for step in range(2 * ordered):
            c = self.order[step if step < ordered else 2 * ordered - 1 - step]
            self.store.cause = c
            if not self._revise(c):
                return False
        self.waiting = self.first_out = self.ready = self.next_out = self.order = longs(0)
        return True

    def _sort(self, views: int) -> int:
        """Leaves out the edges on or after a cycle."""
        ordered = height = 0
        for x in range(views):
            self.ready[height] = x
            height += self.waiting[x] == 0
        while height:
            height -= 1
            edge = self.first_out[self.ready[height]]
            while edge:
                self.order[ordered], y = (
                    self.certain[edge - 1],
                    self.args[self.certain[edge - 1] + 1],
                )
                ordered, edge = ordered + 1, self.next_out[edge]
                self.waiting[y] -= 1
                if self.waiting[y] == 0:
                    self.ready[height] = y
                    height += 1
        return ordered

    def propagate(self, c: int) -> bool:
        return self._revise(c)

    def notice(self, start: int, end: int) -> bool:
        store = self.store
        for entry in range(start, end, 2):
            c, side = self.entries[entry], self.entries[entry + 1]
            if side < 2:
                x, y = self.args[c + side] ^ side, self.args[c + 1 - side] ^ side
                if lower(store, x) + self.args[c + 2] <= lower(store, y) or is_false(
                    store, self.args[c + 3]
                ):
                    continue
            if not self._revise(c):
                return False
        return True

    def _revise(self, c: int) -> bool:
        store, x, y = self.store, self.args[c], self.args[c + 1]
        gap, condition = self.args[c + 2], self.args[c + 3]
        if holds(store, condition):
            store.cause = c
            if lower(store, x) + gap > lower(store, y) and not store.at_least(
                y, lower(store, x) + gap, 0
            ):
                return False
            return upper(store, y) - gap >= upper(store, x) or store.at_most(
                x, upper(store, y) - gap, 1
            )
        if lower(store, x) + gap > upper(store, y) and not is_false(store, condition):
            store.cause = c
            return store.enforce(negated(condition), 2)
        return True

    def explain(self, c: int, hint: int, packed: int) -> None:
        journal, x, y, gap = self.journal, self.args[c], self.args[c + 1], self.args[c + 2]
        if hint == 2:
            most = journal.upper_then(y)
            # Of the two, a bound that costs nothing is taken as it is.
            if journal.lower_then(x) == self.store.root_low[x]:
                most = self.store.root_low[x] + gap - 1
            journal.need_at_most(y, most)
            journal.need_at_least(x, most - gap + 1)
        else:
            journal.need_at_least(y ^ 1 if hint else x, value_in(packed) - gap)
            journal.need(self.args[c + 3])

    def driver(self, c: int, y: int) -> int:
        if not holds(self.store, self.args[c + 3]):
            return -1
        self.gap = self.args[c + 2]
        self.journal.need(self.args[c + 3])
        if y == self.args[c + 1]:
            return self.args[c]
        return self.args[c + 1] ^ 1 if y == self.args[c] ^ 1 else -1
