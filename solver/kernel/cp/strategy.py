"""When the search of `cp` restarts, and what kind of run it makes next."""

import os

from solver.kernel.cp.branching import Branching
from solver.kernel.cp.neighbourhoods import Neighbourhoods
from solver.kernel.cp.tree import DecisionTree
from solver.kernel.orderings.ordering import Ordering

LAST = []

from collections.abc import Sequence

import cython

from solver.kernel.arrays import doubles, longs
from solver.kernel.cp.store import Store

if not cython.compiled:
    from solver.kernel.bits import highest
    from solver.kernel.cp.reading import contains, is_fixed, lower, upper


class Strategy:
    """Runs are of three *modes*: 0 is plain, 1 learns from each failure, and 2 keeps near the best
    solution. The modes that are `allowed` take turns, and each gets a share of the checks that
    depends on how well it does.
    """

    def __init__(
        self,
        tree: DecisionTree,
        learner: Ordering,
        neighbourhoods: Neighbourhoods,
        allowed: Sequence[bool],
        restarts: int,
    ) -> None:
        """`restarts` is 0 for never, 1 for Luby's, 2 for geometric, and 3 for each mode's best."""
        self.tree, self.learner, self.neighbourhoods = tree, learner, neighbourhoods
        self.plain: Ordering = tree.ordering
        self.store: Store = tree.store
        self.branching: Branching = tree.branching
        learner.hears_undo = True
        self.allowed, self.restarts = longs(allowed), restarts
        # 0 for never, 1 for always, and 2 for where it helps.
        self.last_conflict = 0
        self.guided = self.counts = self.retries = False
        self.mode, self.order = 0 if allowed[0] else 1, self.branching.order
        self.is_due = self.has_solution = self.has_improved = False
        # By mode: the checks that it has had, each over its share at the time; and its runs so far.
        self.spent, self.runs = doubles(3), longs(3)
        self.failures = self.cutoff = self.run_start = 0
        self.geometric = 30.0
        # Running sums of the levels in learned nogoods, and of the levels that there were.
        self.ranks = self.depths = 1.0
        # The mode that found the best solution, and the checks by then.
        self.finder = self.found_at = 0
        # How far below the best the next run first looks, and how far the search holds variables.
        self.stride = 0
        self.is_probing = False
        self.held_depth = self.next_held = 0
        self.is_exhausted = False
        self.promise = 0.0
        self.p = doubles(
            [float(v) for v in os.environ.get("P", "30 50 1 1 1 1 1.15 1.6 1 1 1").split()]
        )
        LAST.append(self)

    def stats(self):
        return (
            round(self.ranks / self.depths, 2),
            list(self.runs),
            self.finder,
            round(self.promise, 3),
            [round(v) for v in list(self.neighbourhoods.sizes)],
            self.neighbourhoods.total,
        )

    def begin_run(self) -> None:
        branching, mode = self.branching, self.mode
        self.runs[mode] += 1
        self.failures, self.run_start = 0, self.store.state.meter.checks
        self.is_due = self.has_improved = self.is_exhausted = False
        self.is_probing = self.stride > 1 and mode != 2
        learns: bool = mode == 1 or (
            mode == 2 and self.allowed[1] and self._learning_share() > 1 and self.runs[2] & 1
        )
        self.store.explains = learns
        self.retries = self.last_conflict == 1 or (self.last_conflict == 2 and self.p[8 + mode] > 0)
        self.tree.ordering = self.learner if learns else self.plain
        branching.uses_focus = learns and branching.kind != 2 and self.order == 4 and self.p[2] > 0
        branching.saves_phases = mode == 1 and self.order == 4 and self.p[3] > 0
        branching.is_guided = (
            self.guided
            and self.has_solution
            and (mode != 0 or self._is_fresh() or not self.allowed[1])
        )
        branching.order = self.order
        if (
            self.order == 4
            and mode == 0
            and not (self.has_solution or self.counts)
            and self.runs[0] > 8
            and self.promise < 0.03
        ):
            branching.order = 1 if self.runs[0] % 4 == 1 else 3 if self.runs[0] % 8 == 3 else 4
        self.held_depth = self.next_held = self.neighbourhoods.held_count = 0
        if mode == 2:
            self.neighbourhoods.draw(branching.guide)
            branching.is_guided = self.neighbourhoods.random.below(3) == 0
            self.cutoff = cython.cast(cython.long, self.p[0]) * _luby(1 + (self.runs[2] >> 6))
        elif self.restarts == 1 or (self.restarts == 3 and mode == 1):
            self.cutoff = cython.cast(cython.long, self.p[1]) * _luby(self.runs[mode])
        else:
            self.cutoff = cython.cast(cython.long, self.geometric)

    def lead(self) -> bool:
        """Sets the branching to a branch that comes before the ordering's, if there is one."""
        store, branching, cost = self.store, self.branching, self.tree.engine.cost
        if self.is_probing:
            self.is_probing = False
            bound = max(
                upper(store, cost) - self.stride, (lower(store, cost) + upper(store, cost)) >> 1
            )
            if bound < upper(store, cost):
                branching.code, branching.value = 2 * cost ^ 2, -bound
                return True
        while self.next_held < self.neighbourhoods.held_count:
            variable = self.neighbourhoods.held[self.next_held]
            if not is_fixed(store, 2 * variable) and contains(
                store, 2 * variable, branching.guide[variable]
            ):
                branching.choose_value(2 * variable, branching.guide[variable])
                self.held_depth = store.state.depth + 1
                return True
            self.next_held += 1
        return False

    def on_failure(self) -> None:
        self.failures += 1
        self.is_due = self.restarts > 0 and self.failures >= self.cutoff

    def on_retreat(self) -> None:
        """The search has gone back up, to try something else."""
        if self.store.state.depth < self.held_depth:
            self.is_exhausted = True
            self.is_due = (
                self.is_due
                or (self.next_held == self.neighbourhoods.held_count and self.p[4] > 0)
                or self.failures > 10
            )
            self.next_held, self.held_depth = 0, self.store.state.depth

    def on_nogood(self, rank: int, depth: int) -> None:
        if self.mode == 1:
            self.ranks, self.depths = 0.999 * self.ranks + rank, 0.999 * self.depths + depth

    def on_solution(self) -> None:
        if self.counts:
            return
        cost = self.tree.engine.cost
        gain = self.branching.guide[cost >> 1] * (-1 if cost & 1 else 1) - lower(self.store, cost)
        if self.has_solution and self.mode != 2:
            self.stride = 2 * gain if 2 * self.failures < self.cutoff else gain >> 1
        for variable in range(self.store.variable_count):
            self.branching.guide[variable] = lower(self.store, 2 * variable)
        self.store.work += self.store.variable_count >> 2
        self.has_solution = self.has_improved = True
        self.branching.is_guided = self.guided
        self.finder, self.found_at = self.mode, self.store.state.meter.checks
        self.is_due = self.restarts > 0

    def end_run(self, done: float) -> None:
        """`done` is the part of the tree that the run finished."""
        # Analysis and nogoods miss the cache more than the rest.
        work = (self.store.state.meter.checks - self.run_start + 20) * (
            3 if self.store.explains else 2
        ) >> 1
        if self.has_solution and self.allowed[2] and not self.neighbourhoods.total:
            self.neighbourhoods.survey(self.branching.guide)
            self.allowed[2] = self.neighbourhoods.total > 3
        if self.mode == 2:
            self.neighbourhoods.review(self.has_improved, self.is_exhausted, work)
        elif not self.has_improved:
            self.stride >>= 2
            if self.mode == 0:
                self.promise = done * self.store.state.meter.checks / work
                self.geometric *= self.p[7] if self.promise > 0.3 else self.p[6]
        self.spent[self.mode] += work / self._share(self.mode)
        best = self.mode
        for mode in range(3):
            if not self.allowed[mode] or (mode == 2 and not self.has_solution):
                self.spent[mode] = 0.7 * self.spent[self.mode]
            elif self.spent[mode] < self.spent[best]:
                best = mode
        # Turns grow with the search, so that each mode has time to get going.
        if 1.1 * self.spent[best] + 100_000 < self.spent[self.mode]:
            self.mode = best

    def room_for_nogoods(self, usual: int) -> int:
        return usual if self._learning_share() > 1 or not self.allowed[0] else usual >> 3

    def _learning_share(self) -> float:
        """A nogood that has nearly every level in it says little more than the branch itself."""
        ratio = self.ranks / self.depths
        return 3.0 if ratio < 0.4 else 1.5 if ratio < 0.6 else 0.7 if ratio < 0.75 else 0.25

    def _is_fresh(self) -> bool:
        """Whether the best solution was found in the later half of the search so far."""
        return self.has_solution and 2 * self.found_at > self.store.state.meter.checks

    def _share(self, mode: int) -> float:
        is_fresh: bool = self._is_fresh()
        if mode == 0:
            share = 6.0 if self.promise > 0.3 else 2.5 if self.promise > 0.03 else 0.8
        elif mode == 1:
            share = self._learning_share()
        else:
            share = (1.5 if is_fresh else 0.3 if self.promise > 0.01 else 0.8) * self.p[5]
        return 2 * share if is_fresh and mode == self.finder else share


def _luby(run: int) -> int:
    while run & (run + 1):
        run -= (1 << highest(run)) - 1
    return (run + 1) >> 1
