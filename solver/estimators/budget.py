"""How much sampling is left, in visits, whether the user gave visits or seconds."""

import time
from abc import ABC, abstractmethod

from solver.kernel.samplers.sampler import Sampler
from solver.kernel.tree import Tree


class Budget(ABC):
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._first_visit = tree.visits

    def spent(self) -> int:
        return self._tree.visits - self._first_visit

    @abstractmethod
    def left(self) -> float: ...

    @abstractmethod
    def part(self, share: float) -> "Budget":
        """From now, with this share of what is left."""

    def run(self, sampler: Sampler, effort: int, share: float) -> None:
        """One run that may use this share of what is left."""
        sampler.visit_limit = self._tree.visits + int(share * self.left())
        sampler.run(effort)


class VisitBudget(Budget):
    def __init__(self, tree: Tree, visits: int) -> None:
        super().__init__(tree)
        self._visits = visits

    def left(self) -> float:
        return max(self._visits - self.spent(), 0)

    def part(self, share: float) -> Budget:
        return VisitBudget(self._tree, int(share * self.left()))


class TimeBudget(Budget):
    # Until a rate is measured, assume a fast one and let the first pulse correct it.
    _FIRST_GUESS = 1e7

    def __init__(self, tree: Tree, seconds: float) -> None:
        super().__init__(tree)
        self._started = time.process_time()
        self._deadline = self._started + seconds

    def left(self) -> float:
        return self._visits_until(self._deadline)

    def part(self, share: float) -> Budget:
        return TimeBudget(self._tree, share * (self._deadline - time.process_time()))

    def _visits_until(self, deadline: float) -> float:
        now = time.process_time()
        rate = self.spent() / max(now - self._started, 1e-9) or self._FIRST_GUESS
        return max(deadline - now, 0) * rate

    def run(self, sampler: Sampler, effort: int, share: float) -> None:
        now, meter = time.process_time(), self._tree.state.meter
        deadline, outer = now + share * (self._deadline - now), meter.on_pulse

        def follow_the_clock() -> None:
            sampler.visit_limit = self._tree.visits + int(self._visits_until(deadline))
            if outer:
                outer()

        meter.on_pulse = follow_the_clock
        try:
            super().run(sampler, effort, share)
        finally:
            meter.on_pulse = outer
