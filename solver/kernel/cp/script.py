"""Branches as a model's own search annotations say."""

from collections.abc import Sequence

import cython

from solver.kernel.arrays import longs
from solver.kernel.cp.branching import Branching
from solver.kernel.cp.store import Store

if not cython.compiled:
    from solver.kernel.cp.choices import (
        FEWEST_VALUES,
        HIGHEST_BOUND,
        IN_ORDER,
        LARGEST,
        LOWER_HALF,
        LOWEST_BOUND,
        MEDIAN,
        UPPER_HALF,
    )
    from solver.kernel.cp.reading import is_fixed, lower, size_of, upper


class Script:
    """Each phase has its views, a rule that picks one of those, and a rule for its first branch."""

    def __init__(
        self, branching: Branching, phases: Sequence[tuple[Sequence[int], int, int]]
    ) -> None:
        self.branching = branching
        self.store: Store = branching.store
        self.views = longs([x for phase in phases for x in phase[0]])
        self.lengths = longs([len(phase[0]) for phase in phases])
        self.picks = longs([phase[1] for phase in phases])
        self.firsts = longs([phase[2] for phase in phases])

    def lead(self) -> bool:
        """Sets the branching, unless all of its variables are fixed."""
        start = 0
        for phase in range(len(self.lengths)):
            x = self._pick(start, start + self.lengths[phase], self.picks[phase])
            if x:
                self._branch(x, self.firsts[phase])
                return True
            start += self.lengths[phase]
        return False

    def _pick(self, start: int, end: int, rule: int) -> int:
        best = least = 0
        self.store.work += (end - start) >> 3
        for place in range(start, end):
            x = self.views[place]
            if not is_fixed(self.store, x):
                if rule == IN_ORDER:
                    return x
                score = self._score(x, rule)
                if not best or score < least:
                    best, least = x, score
        return best

    def _score(self, x: int, rule: int) -> int:
        if rule == LOWEST_BOUND:
            return lower(self.store, x)
        if rule == HIGHEST_BOUND:
            return -upper(self.store, x)
        return size_of(self.store, x) if rule == FEWEST_VALUES else -size_of(self.store, x)

    def _branch(self, x: int, rule: int) -> None:
        least, most = lower(self.store, x), upper(self.store, x)
        if rule in (LOWER_HALF, UPPER_HALF):
            self.branching.halve(x, least if rule == LOWER_HALF else most)
        elif rule == MEDIAN:
            self.branching.choose_value(x, self.branching.median(x))
        else:
            self.branching.choose_value(x, most if rule == LARGEST else least)
