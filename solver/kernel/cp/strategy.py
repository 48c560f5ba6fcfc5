"""When the search of `cp` restarts, and how it goes on from there."""

import os

import cython

from solver.kernel.cp.branching import Branching
from solver.kernel.cp.store import Store
from solver.kernel.cp.tree import DecisionTree

if not cython.compiled:
    from solver.kernel.bits import highest
    from solver.kernel.cp.reading import lower


class Strategy:
    def __init__(
        self,
        tree: DecisionTree,
        learns: bool,
        restarts: int,
        last_conflict: bool,
        guided: bool,
        counts: bool,
    ) -> None:
        self.tree, self.learns, self.restarts = tree, learns, restarts
        self.last_conflict, self.guided, self.counts = last_conflict, guided, counts
        self.store: Store = tree.store
        self.branching: Branching = tree.branching
        self.is_due = False
        self.failures = self.runs = 0
        self.unit = int(os.environ.get("UNIT", 50))
        self.cutoff = self.unit
        self.branching.uses_focus = (
            learns and self.branching.kind != 2 and int(os.environ.get("FOCUS", 1))
        )
        self.branching.saves_phases = learns and int(os.environ.get("PHASE", 1))

    def begin(self) -> None:
        self.store.explains = self.learns

    def on_failure(self) -> None:
        self.failures += 1
        self.is_due = self.restarts > 0 and self.failures >= self.cutoff

    def on_nogood(self, rank: int) -> None:
        pass

    def on_solution(self) -> None:
        if not self.counts:
            for variable in range(self.store.variable_count):
                self.branching.guide[variable] = lower(self.store, 2 * variable)
            self.branching.is_guided = self.guided
            self.is_due = self.restarts > 0
            self.runs = 0
            self.cutoff = self.unit

    def restart(self) -> None:
        self.is_due, self.failures = False, 0
        self.runs += 1
        self.cutoff = (
            self.unit * _luby(self.runs + 1)
            if self.restarts == 1
            else self.cutoff + self.cutoff // 10
        )


def _luby(run: int) -> int:
    while run & (run + 1):
        run -= (1 << highest(run)) - 1
    return (run + 1) >> 1
