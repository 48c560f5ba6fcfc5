"""When the search of `cp` restarts, and what kind of run it makes next."""

from collections.abc import Callable, Sequence

import cython

from solver.kernel.arrays import doubles, longs
from solver.kernel.cp.branching import Branching
from solver.kernel.cp.neighbourhoods import Neighbourhoods
from solver.kernel.cp.script import Script
from solver.kernel.cp.store import Store
from solver.kernel.cp.tree import DecisionTree
from solver.kernel.orderings.ordering import Ordering

if not cython.compiled:
    from solver.kernel.bits import highest
    from solver.kernel.cp.choices import (
        ALWAYS,
        ANNEALING,
        AUTO,
        GEOMETRIC,
        LARGEST,
        LEANING,
        LEARNING,
        LUBY,
        NEARBY,
        NEVER,
        PLAIN,
        RANDOM,
        SMALLEST,
    )
    from solver.kernel.cp.reading import contains, is_fixed, lower, upper


class Strategy:
    """A run is PLAIN, LEARNING, or NEARBY the best solution, or it `replays` what ANNEALING found.
    The modes that are `allowed` take turns, and each gets a share of the checks that depends on how
    well it does. Nothing reads a clock.
    """

    def __init__(
        self,
        tree: DecisionTree,
        learner: Ordering,
        neighbourhoods: Neighbourhoods,
        allowed: Sequence[bool],
    ) -> None:
        """Runs that learn are ordered by `learner`, so that their weights are their own."""
        self.tree, self.learner, self.neighbourhoods = tree, learner, neighbourhoods
        self.plain: Ordering = tree.ordering
        self.store: Store = tree.store
        self.branching: Branching = tree.branching
        learner.hears_undo = True
        self.allowed, self.order = longs(allowed), self.branching.order
        self.restarts = self.last_conflict = NEVER
        self.guided = self.counts = False
        # By mode: the checks that it has had, each over its share at the time; and its runs so far.
        self.spent, self.runs = doubles(4), longs(4)
        # From the first restart on, searches with different seeds go their own ways.
        self.geometric_cutoff: float = 30.0 + self.branching.seed % 31
        # Fading sums of the levels in learned nogoods, and of the levels that there were.
        self.ranks = self.depths = 1.0
        # The checks so far, over those that plain runs seem to need to finish the tree.
        self.promise = 0.0
        # The mode that found the best solution, the checks by then, and how far below it to look
        # first.
        self.has_solution = False
        self.finder = self.found_at = self.stride = 0
        # A fading harmonic mean, so that the first great gains are soon forgotten.
        self.usual_gain = 0.0
        # Anneals for so many checks, and says whether it left a better solution in the guide. It
        # needs a second engine, which is worth its set-up only after `detour_from` checks.
        self.detour: Callable[[int], bool] | None = None
        self.detour_from = 0
        # The model's own search, which leads the first of every so many plain or learning runs.
        self.script: Script | None = None
        self.script_period = 1
        # The rest is about the current run.
        self.mode = PLAIN if allowed[0] else LEARNING
        self.failures = self.cutoff = self.run_start = self.held_depth = self.next_held = 0
        self.is_due = self.has_improved = self.is_exhausted = self.is_probing = self.retries = False
        self.replays = self.has_counted = self.is_scripted = False

    def attach_options(self, restarts: int, last_conflict: int, guided: bool, counts: bool) -> None:
        self.restarts, self.last_conflict, self.guided, self.counts = (
            restarts,
            last_conflict,
            guided,
            counts,
        )

        if counts and restarts == AUTO:
            self.geometric_cutoff *= 100

    def begin_run(self) -> None:
        mode = self.mode
        self.runs[mode] += 1
        self.failures, self.run_start = 0, self.store.state.meter.checks
        self.is_due = self.has_improved = self.is_exhausted = self.has_counted = False
        self.is_probing = self.stride > 1 and mode < NEARBY
        self.is_scripted = mode < NEARBY and (self.runs[mode] - 1) % self.script_period == 0
        self.store.explains = mode == LEARNING or (
            mode == NEARBY
            and self.allowed[LEARNING] != 0
            and self._learning_share() > 1
            and self.runs[NEARBY] % 2 == 1
        )
        self.tree.ordering = self.learner if self.store.explains else self.plain
        self.retries = self.last_conflict == ALWAYS or (
            self.last_conflict == AUTO and mode != LEARNING
        )
        self._choose_values()
        self.held_depth = self.next_held = self.neighbourhoods.held_count = 0
        if self.replays:
            self.is_probing, self.branching.is_guided, self.cutoff = False, True, 30
        elif mode == NEARBY:
            self.neighbourhoods.draw(self.branching.guide)
            self.cutoff = 30 * _luby(1 + (self.runs[NEARBY] >> 6))
        elif self.restarts == LUBY or (self.restarts == AUTO and mode == LEARNING):
            self.cutoff = 50 * _luby(self.runs[mode])
        else:
            self.cutoff = cython.cast(cython.long, min(self.geometric_cutoff, 1e18))

    def begin_last_run(self, mode: int) -> None:
        """For a forecast's pass, which goes through the whole tree in one mode."""
        self.mode, self.restarts, self.stride, self.replays = mode, NEVER, 0, False
        self.begin_run()
        self.branching.order = self.order

    def will_restart(self) -> bool:
        """A count does not, if solutions have kept its run going for most of the search."""
        is_long = 2 * self.run_start < self.store.state.meter.checks
        is_kept_going = self.counts and self.restarts == AUTO and self.has_counted and is_long
        return self.restarts != NEVER and not is_kept_going

    def shares(self) -> list[float]:
        """By mode, the part of the work that it is to have from now on."""
        shares = [self._share(mode) * self._is_open(mode) for mode in range(4)]
        return [share / sum(shares) for share in shares]

    def _choose_values(self) -> None:
        branching, run = self.branching, self.runs[self.mode]
        branching.order, branching.saves_phases = (
            self.order,
            self.mode == LEARNING and self.order == LEANING,
        )
        branching.is_guided = self.guided and self.has_solution
        if self.mode == NEARBY:
            branching.is_guided = branching.is_guided and run % 3 == 0
        elif self.mode == PLAIN and self.allowed[LEARNING]:
            # Once solutions stop coming, what is left is a proof, which the guide only slows down.
            branching.is_guided = branching.is_guided and self._is_fresh()
            is_stuck = not (self.has_solution or self.counts) and run > 8 and self.promise < 0.03
            if is_stuck and self.order == LEANING and run & 1:
                branching.order = LARGEST if run & 2 == 0 else RANDOM if run & 4 else SMALLEST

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
        return self.is_scripted and self.script is not None and self.script.lead()

    def on_failure(self) -> None:
        self.failures += 1
        self.is_due = self.restarts != NEVER and self.failures >= self.cutoff

    def on_retreat(self) -> None:
        """A run ends once it must let go of a held variable, unless it is still taking hold."""
        if self.store.state.depth < self.held_depth:
            self.is_exhausted = True
            self.is_due = (
                self.is_due
                or self.next_held == self.neighbourhoods.held_count
                or self.failures > 10
            )
            self.next_held, self.held_depth = 0, self.store.state.depth

    def on_nogood(self, rank: int, depth: int) -> None:
        if self.mode == LEARNING:
            self.ranks, self.depths = 0.999 * self.ranks + rank, 0.999 * self.depths + depth

    def on_solution(self) -> None:
        if self.counts:
            # While solutions keep coming, a restart would only add nogoods.
            if self.restarts == AUTO:
                self.failures, self.is_due, self.has_counted = 0, False, True
            return
        store, branching, cost = self.store, self.branching, self.tree.engine.cost
        gain = branching.guide[cost >> 1] * (-1 if cost & 1 else 1) - lower(store, cost)
        if self.has_solution and not self.replays:
            self.usual_gain = 4 / (3 / (self.usual_gain or 1.0 * gain) + 1.0 / gain)
        if self.has_solution and self.mode < NEARBY:
            self.stride = 2 * gain if 2 * self.failures < self.cutoff else gain >> 1
        for variable in range(store.variable_count):
            branching.guide[variable] = lower(store, 2 * variable)
        store.work += store.variable_count >> 2
        self.has_solution = self.has_improved = True
        branching.is_guided = self.guided
        self.finder, self.found_at = self.mode, store.state.meter.checks
        self.is_due = self.restarts != NEVER

    def end_run(self, done: float) -> None:
        """At the root. `done` is the part of the tree that the run finished."""
        checks = self.store.state.meter.checks
        # Analysis and nogoods miss the cache more than the rest.
        work = (checks - self.run_start + 20) * (3 if self.store.explains else 2) >> 1
        if self.mode == NEARBY:
            self.neighbourhoods.review(self.has_improved, self.is_exhausted, work)
        elif not self.has_improved:
            self.stride >>= 2
            if self.mode == PLAIN:
                self.promise = done * checks / work
            if self.mode == PLAIN or self.restarts == GEOMETRIC:
                self.geometric_cutoff *= (
                    1.6 if self.promise > 0.3 and self.restarts == AUTO else 1.15
                )
        if self.has_solution and self.allowed[NEARBY] and not self.neighbourhoods.total:
            self.neighbourhoods.survey(self.branching.guide)
        self.spent[self.mode] += work / self._share(self.mode)
        self._choose_mode()
        self.replays = False
        while self.mode == ANNEALING and not self.replays:
            checks = self.store.state.meter.checks
            self.replays = bool(self.detour and self.detour(checks >> 6))
            self.spent[ANNEALING] += (self.store.state.meter.checks - checks + 20) / self._share(
                ANNEALING
            )
            if not self.replays:
                self._choose_mode()

    def _choose_mode(self) -> None:
        neediest = self.mode
        for mode in range(4):
            if not self._is_open(mode):
                self.spent[mode] = 0.7 * self.spent[self.mode]
            elif self.spent[mode] < self.spent[neediest]:
                neediest = mode
        # Turns grow with the search, so that each mode has time to get going.
        if 1.1 * self.spent[neediest] + 100_000 < self.spent[self.mode]:
            self.mode = neediest

    def _is_open(self, mode: int) -> bool:
        if mode == ANNEALING and self.store.state.meter.checks < self.detour_from:
            return False
        return self.allowed[mode] != 0 and (mode < NEARBY or self.has_solution)

    def room_for_nogoods(self, usual: int) -> int:
        return usual if self._learning_share() > 1 or not self.allowed[PLAIN] else usual >> 3

    def _learning_share(self) -> float:
        """A nogood that has nearly every level in it says little more than the branch itself."""
        ratio = self.ranks / self.depths
        return 3.0 if ratio < 0.4 else 1.5 if ratio < 0.6 else 0.7 if ratio < 0.75 else 0.25

    def _is_fresh(self) -> bool:
        """Whether the best solution was found in the later half of the search so far."""
        return self.has_solution and 2 * self.found_at > self.store.state.meter.checks

    def _share(self, mode: int) -> float:
        if mode == PLAIN:
            share = 6.0 if self.promise > 0.3 else 2.5 if self.promise > 0.03 else 0.8
        elif mode == LEARNING:
            share = self._learning_share()
        elif mode == ANNEALING:
            share = 0.4 if self.promise > 0.01 else 2.5
        else:
            share = 1.5 if self._is_fresh() else 0.3 if self.promise > 0.01 else 0.8
        return 2 * share if mode == self.finder and self._is_fresh() else share


def _luby(run: int) -> int:
    while run & (run + 1):
        run -= (1 << highest(run)) - 1
    return (run + 1) >> 1
