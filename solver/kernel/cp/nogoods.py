"""Clauses over atoms, with two watched literals: the model's own, and those that search learns."""

import cython
import numpy as np

from solver.kernel.arrays import Longs, doubled, longs
from solver.kernel.cp.journal import Journal
from solver.kernel.cp.store import Store
from solver.kernel.cp.watches import Watches

if not cython.compiled:
    from solver.kernel.cp.atoms import (
        CAUSE,
        CODE_BITS,
        EVENT,
        FACT,
        HINT,
        IMPLIED,
        NOGOOD,
        atom,
        code_of,
        negated,
        value_in,
    )
    from solver.kernel.cp.reading import holds, is_false


class Nogoods:
    """A clause is its length, its rank, when it was last of use, where the search for a new watch
    last ended, and its literals. It is known by where the literals start, and watches the first
    two.

    A rank above 0 is how many levels a learned clause had. Those of rank 0 are kept for good, as is
    the model's constraint number k, whose rank is -1 - k.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.journal: Journal = store.journal
        self.watches = Watches(store)
        self.clauses, self.end = longs(1024), 0
        self.learned = self.clock = 0
        # The model's constraint that failed last, or -1.
        self.failed_number = -1

    def _append(self, literals: Longs, first: int, length: int, rank: int) -> int:
        while self.end + length + 4 > len(self.clauses):
            self.clauses = doubled(self.clauses)
        clause = self.end + 4
        if clause >= 1 << (CODE_BITS - 1):
            raise MemoryError
        self.clauses[clause - 4], self.clauses[clause - 3] = length, rank
        self.clauses[clause - 2], self.clauses[clause - 1] = self.clock, 2
        for place in range(length):
            self.clauses[clause + place] = literals[first + place]
        self.end = clause + length
        self.learned += rank > 0
        self._watch(clause)
        return clause

    def _watch(self, clause: int) -> None:
        """The tag's last bit marks a clause of two literals, which need never be looked at."""
        tag = 2 * clause + (self.clauses[clause - 4] == 2)
        self.watches.add(self.clauses[clause], tag, self.clauses[clause + 1])
        self.watches.add(self.clauses[clause + 1], tag, self.clauses[clause])

    def add_at_root(self, literals: Longs, first: int, length: int, rank: int) -> bool:
        """The literals differ, and are overwritten. Returns False if all are false."""
        kept = 0
        for place in range(first, first + length):
            if holds(self.store, literals[place]):
                return True
            if not is_false(self.store, literals[place]):
                literals[first + kept] = literals[place]
                kept += 1
        if kept > 1:
            self._append(literals, first, kept, rank)
            return True
        self.store.cause = FACT
        return kept == 1 and self.store.enforce(literals[first], 0)

    def learn(self, literals: Longs, length: int, rank: int) -> bool:
        """Makes the first literal hold. The rest are false, and the second became so last."""
        self.clock += 1
        if length == 1:
            self.store.cause = FACT
            return self.store.enforce(literals[0], 0)
        self.store.cause = NOGOOD
        return self.store.enforce(literals[0], self._append(literals, 0, length, rank))

    def explain(self, clause: int) -> None:
        self.clauses[clause - 2] = self.clock
        for place in range(clause + 1, clause + self.clauses[clause - 4]):
            self.journal.note(negated(self.clauses[place]))

    def follow(self, number: int, code: int, least: int, most: int) -> bool:
        """The literals of this list and code whose values are in this range have become false."""
        watches = self.watches
        start: int = watches.starts[number]
        place, end = start + 2, start + 2 + watches.pool[start]
        self.store.work += watches.pool[start] >> 1
        while place < end:
            watch = watches.pool[place]
            if not least <= value_in(watch) <= most or holds(self.store, watches.pool[place + 1]):
                place += 2
                continue
            clause, literal = code_of(watch) >> 1, atom(code, value_in(watch))
            if watch & 1:
                self.store.cause = IMPLIED
                is_met = self.store.enforce(watches.pool[place + 1], negated(literal))
            elif self._move_watch(clause, literal):
                # The list may itself have grown and moved.
                moved: int = watches.starts[number]
                place, end, start = place + moved - start, moved + watches.pool[moved], moved
                watches.pool[place], watches.pool[place + 1] = (
                    watches.pool[end],
                    watches.pool[end + 1],
                )
                watches.pool[start] -= 2
                continue
            else:
                watches.pool[place + 1] = self.clauses[clause]
                self.store.cause = NOGOOD
                is_met = self.store.enforce(self.clauses[clause], clause)
            if not is_met:
                self.failed_number = max(-1, -1 - self.clauses[clause - 3])
                return False
            place += 2
        return True

    def _move_watch(self, clause: int, literal: int) -> bool:
        """Leaves the other watched literal first, and returns whether a new one was found."""
        other = self.clauses[clause] ^ self.clauses[clause + 1] ^ literal
        self.clauses[clause], self.clauses[clause + 1] = other, literal
        if holds(self.store, other):
            return False
        length, place = self.clauses[clause - 4], self.clauses[clause - 1]
        for tried in range(length - 2):
            candidate = self.clauses[clause + place]
            if not is_false(self.store, candidate):
                self.clauses[clause + 1], self.clauses[clause + place] = candidate, literal
                self.clauses[clause - 1] = place
                self.watches.add(candidate, 2 * clause, other)
                self.store.work += 2 + tried
                return True
            place = place + 1 if place + 1 < length else 2
        self.store.work += length
        return False

    def rewatch(self) -> None:
        """Watches are not in snapshots, so some may be on literals that are false in this one."""
        clause, work = 4, self.store.work
        while clause < self.end:
            first, second = self.clauses[clause], self.clauses[clause + 1]
            if self.clauses[clause - 4] > 2:
                self._leave_if_false(first)
                self._leave_if_false(second)
            clause += self.clauses[clause - 4] + 4
        self.store.work = work

    def _leave_if_false(self, literal: int) -> None:
        if is_false(self.store, literal):
            number = self.watches.list_of(literal)
            self.follow(number, code_of(literal), value_in(literal), value_in(literal))

    def reduce(self) -> None:
        """Drops about half of the learned clauses: those of many levels, and long unused."""
        for event in range(EVENT, self.journal.end, EVENT):
            if self.journal.events[event + CAUSE] == NOGOOD:
                self.clauses[self.journal.events[event + HINT] - 1] = -event
        scores, clause, found = longs(self.learned), 4, 0
        while clause < self.end:
            for place in range(clause, clause + self.clauses[clause - 4]):
                self.watches.drop(self.clauses[place])
            if self.clauses[clause - 3] > 0:
                scores[found] = self._staleness(clause)
                found += 1
            clause += self.clauses[clause - 4] + 4
        self._compact(int(np.sort(scores)[found // 2]) if found else 0)

    def _staleness(self, clause: int) -> int:
        rank = self.clauses[clause - 3]
        return 0 if rank <= 2 else (self.clock - self.clauses[clause - 2] + 100) * min(rank, 30)

    def _compact(self, most_stale: int) -> None:
        old_end, clause = self.end, 4
        self.end = self.learned = 0
        self.watches.end = 2
        while clause < old_end:
            length, rank, used = (
                self.clauses[clause - 4],
                self.clauses[clause - 3],
                self.clauses[clause - 2],
            )
            event = -self.clauses[clause - 1]
            if event > 0 or self._staleness(clause) <= most_stale:
                moved = self._append(self.clauses, clause, length, rank)
                self.clauses[moved - 2] = used
                if event > 0:
                    self.journal.events[event + HINT] = moved
            clause += length + 4
