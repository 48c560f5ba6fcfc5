"""Learns a nogood from a failure, by resolving back to the first unique implication point."""

import cython
import numpy as np

from solver.kernel.arrays import doubled, longs
from solver.kernel.cp.engine import Engine
from solver.kernel.cp.journal import Journal
from solver.kernel.cp.store import Store
from solver.kernel.meter import Meter

if not cython.compiled:
    from solver.kernel.cp.atoms import (
        ASSIGNED,
        ATOM,
        CAUSE,
        DECISION,
        EVENT,
        FACT,
        HINT,
        HOLES,
        IMPLIED,
        LEVEL,
        MARK,
        NEEDED,
        NOGOOD,
        NOTED,
        OLD,
        SHAVED,
        SQUEEZED,
        atom,
        code_of,
        negated,
        value_in,
        view_in,
    )


class Analysis:
    """An event's MARK is 1 while its NEEDED atom is in the nogood, 2 once that is resolved away,
    3 if the nogood is known to imply the event, and 4 if it is thought not to.

    After `run`, `clause` has the nogood's negation. It fails at `level`, and asserts its first
    literal at `back_level`. `met` has the events that took part.
    """

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.store: Store = engine.store
        self.journal: Journal = engine.store.journal
        self.meter: Meter = engine.state.meter
        self.clause, self.length = longs(64), 0
        self.level = self.back_level = self.rank = 0
        # The events that are marked: first those that took part, and then those only looked at.
        self.met, self.met_count, self.marked_count = longs(64), 0, 0
        # By level, how many atoms the nogood has there; by code, the run that last put one in it.
        self.at_level = longs(64)
        self.stamps, self.stamp = longs(4 * self.store.variable_count), 0

    def run(self) -> None:
        store, journal = self.store, self.journal
        while journal.level >= len(self.at_level):
            self.at_level = doubled(self.at_level)
        self.marked_count, first_note = 0, journal.note_end
        failed = atom(store.failed_code, store.failed_value)
        journal.position = journal.end
        self._explain(store.cause, store.failed_hint, failed)
        self._need_negation(failed)
        self._take_notes(first_note)
        event = self._latest_in_nogood(journal.end)
        while event and self.at_level[journal.events[event + LEVEL]] > 1:
            journal.events[event + MARK] = 2
            self.at_level[journal.events[event + LEVEL]] -= 1
            self._explain_event(event, journal.events[event + NEEDED])
            self._take_notes(first_note)
            event = self._latest_in_nogood(event)
        self.met_count = self.marked_count
        self.level = journal.events[event + LEVEL]
        self._write_clause(event)
        for place in range(self.marked_count):
            journal.events[self.met[place] + MARK] = 0
            self.at_level[journal.events[self.met[place] + LEVEL]] = 0
        journal.position = journal.present

    def explanations(self) -> list[tuple[int, list[int]]]:
        """Each atom that was derived on this branch, with its reasons: for tests and debugging."""
        journal, found = self.journal, []
        for event in range(EVENT, journal.end, EVENT):
            if journal.events[event + CAUSE] not in (DECISION, FACT, ASSIGNED):
                first, own = journal.note_end, journal.events[event + ATOM]
                weakest = own if own & 1 else atom(code_of(own), journal.events[event + OLD] + 1)
                for packed in {own, weakest}:
                    self._explain_event(event, packed)
                    reasons = np.asarray(journal.notes)[first : journal.note_end].tolist()
                    assert all([journal.held(reason) for reason in reasons])  # noqa: C419
                    found.append((packed, reasons))
                    journal.note_end = first
        journal.position = journal.present
        return found

    def failure(self) -> list[int]:
        """The atoms that the latest failure says cannot all hold: for tests and debugging."""
        store, journal = self.store, self.journal
        failed, first = atom(store.failed_code, store.failed_value), journal.note_end
        journal.position = journal.end
        self._explain(store.cause, store.failed_hint, failed)
        self._need_negation(failed)
        reasons: list[int] = np.asarray(journal.notes)[first : journal.note_end].tolist()
        assert all([journal.held(reason) for reason in reasons])  # noqa: C419
        journal.note_end, journal.position = first, journal.present
        return reasons

    def _need_negation(self, failed: int) -> None:
        x = view_in(failed) & ~1
        if failed & 3 == 1:
            self.journal.need_without(x, value_in(failed))
        elif failed & 3 == 3:
            self.journal.need_value(x)
        else:
            self.journal.need(negated(failed))

    def _latest_in_nogood(self, before: int) -> int:
        event = before - EVENT
        while event and self.journal.events[event + MARK] != 1:
            event -= EVENT
        return event

    def _source(self, packed: int) -> int:
        """The event that an atom comes from, or 0 if it needs no reason."""
        event = self.journal.event_of(packed) if packed else 0
        if self.journal.events[event + CAUSE] == ASSIGNED:
            event = self.journal.events[event + HINT]
        return 0 if self.journal.events[event + CAUSE] == FACT else event

    def _take_notes(self, first: int) -> None:
        journal = self.journal
        self._spend(2 * (journal.note_end - first) + 4)
        for place in range(first, journal.note_end):
            packed = journal.notes[place]
            event = self._source(packed)
            if not event:
                continue
            if not journal.events[event + MARK]:
                self._mark(event, 1)
                journal.events[event + NEEDED] = packed
                self.at_level[journal.events[event + LEVEL]] += 1
            elif journal.events[event + NEEDED] != packed:
                journal.events[event + NEEDED] = max(
                    self._in_own_terms(event, packed),
                    self._in_own_terms(event, journal.events[event + NEEDED]),
                )
        journal.note_end = first

    def _spend(self, work: int) -> None:
        """One analysis may be long enough for a limit to come in the middle of it."""
        self.store.work += work
        self.meter.spend(work)

    def _mark(self, event: int, mark: int) -> None:
        if self.marked_count == len(self.met):
            self.met = doubled(self.met)
        self.met[self.marked_count], self.journal.events[event + MARK] = event, mark
        self.marked_count += 1

    def _in_own_terms(self, event: int, packed: int) -> int:
        """The weakest atom with the event's own code that implies this one."""
        own = self.journal.events[event + ATOM]
        if own & 1:
            return own
        if not packed & 1:
            return packed
        return atom(code_of(own), 1 + (-value_in(packed) if own & 2 else value_in(packed)))

    def _explain_event(self, event: int, needed: int) -> None:
        journal = self.journal
        packed, cause = self._in_own_terms(event, needed), journal.events[event + CAUSE]
        x, old = view_in(packed), journal.events[event + OLD]
        journal.position = event
        if cause == HOLES:
            journal.need_at_least(x, old)
            for value in range(old, value_in(packed)):
                journal.need_without(x & ~1, -value if x & 1 else value)
        elif cause == SHAVED:
            journal.need_at_least(x, old)
            self._explain_event(event - EVENT, 0)
        elif cause == SQUEEZED:
            journal.need_bounds(x)
        else:
            self._explain(cause, journal.events[event + HINT], packed)

    def _explain(self, cause: int, hint: int, packed: int) -> None:
        if cause > 0:
            self.engine.owner(cause).explain(cause, hint, packed)
        elif cause == IMPLIED:
            self.journal.need(hint)
        elif cause == NOGOOD:
            self.engine.nogoods.explain(hint)
        elif cause == NOTED:
            self.journal.need_noted(hint)

    def _is_implied(self, event: int, needed: int, depth: int) -> bool:
        """Whether the rest of the nogood implies this atom of this event."""
        journal = self.journal
        if journal.events[event + CAUSE] == DECISION or depth > 12:
            return False
        first = journal.note_end
        self._explain_event(event, needed)
        is_implied: bool = True
        self._spend(journal.note_end - first + 2)
        for place in range(first, journal.note_end):
            if not self._is_covered(journal.notes[place], depth):
                is_implied = False
                break
        journal.note_end = first
        return is_implied

    def _is_covered(self, packed: int, depth: int) -> bool:
        journal = self.journal
        event = self._source(packed)
        if not event:
            return True
        mark = journal.events[event + MARK]
        if mark == 1:
            needed = journal.events[event + NEEDED]
            return needed == packed or (
                code_of(needed) == code_of(journal.events[event + ATOM])
                and needed >= self._in_own_terms(event, packed)
            )
        if mark == 0 and self.at_level[journal.events[event + LEVEL]]:
            mark = 3 if self._is_implied(event, journal.events[event + ATOM], depth + 1) else 4
            self._mark(event, mark)
        return mark == 3

    def _write_clause(self, last: int) -> None:
        journal = self.journal
        self.length = self.back_level = 0
        while self.met_count >= len(self.clause):
            self.clause = doubled(self.clause)
        if last:
            self.clause[0], self.length = last, 1
        for place in range(self.met_count):
            event = self.met[place]
            if (
                journal.events[event + MARK] == 1
                and event != last
                and not self._is_implied(event, journal.events[event + NEEDED], 0)
            ):
                self.clause[self.length] = event
                self.length += 1
        self._drop_weaker_bounds()
        self.rank = 0
        for place in range(self.length):
            event = self.clause[place]
            level = journal.events[event + LEVEL]
            self.rank += self.at_level[level] > 0
            self.at_level[level] = 0
            self.clause[place] = negated(journal.events[event + NEEDED])
            if place and level > self.back_level:
                self.back_level = level
                self.clause[1], self.clause[place] = self.clause[place], self.clause[1]

    def _drop_weaker_bounds(self) -> None:
        """`clause` has events for now. Of two bounds on one view, the later implies the other."""
        self.stamp += self.journal.end
        for place in range(self.length):
            code = code_of(self.journal.events[self.clause[place] + NEEDED])
            self.stamps[code] = max(self.stamps[code], self.stamp + self.clause[place])
        kept = 0
        for place in range(self.length):
            event = self.clause[place]
            code = code_of(self.journal.events[event + NEEDED])
            if code & 1 or self.stamps[code] == self.stamp + event:
                self.clause[kept] = event
                kept += 1
        self.stamp += self.journal.end
        self.length = kept
