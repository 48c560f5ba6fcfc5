"""Where, among the nodes of each level, a guided pass found most of the tree."""

import cython

from solver.kernel.arrays import doubles
from solver.kernel.samplers.guided import GuidedEnumeration


class Moments:
    """For each level and each of the two features, summed over passes by their effort.

    A node's *own* weight is its children's, and its *mass* adds its descendants'. `shift` is how
    far the features' mean by mass lies from that by own weight, and `spread` is their covariance.
    """

    def __init__(self, sampler: GuidedEnumeration) -> None:
        self.sampler, self.levels = sampler, len(sampler.level_visits)
        self.shift, self.spread = doubles(2 * self.levels), doubles(4 * self.levels)

    def add_latest(self, effort: float) -> None:
        """Nodes come level by level, so from the end, children come before their parents."""
        records, end = self.sampler.records, self.sampler.record_count
        self.masses = doubles(end)
        while end:
            level = self._level_of(end - 1)
            start = end - 1
            while start and self._level_of(start - 1) == level:
                start -= 1
            for node in range(end - 1, start - 1, -1):
                self.masses[node] += records[6 * node + 2] * records[6 * node + 3]
                if node:
                    self.masses[cython.cast(cython.long, records[6 * node + 1])] += self.masses[
                        node
                    ]
            self._add_level(level, start, end, effort)
            end = start

    def _level_of(self, node: int) -> int:
        return min(cython.cast(cython.long, self.sampler.records[6 * node]), self.levels - 1)

    def _add_level(self, level: int, start: int, end: int, effort: float) -> None:
        records = self.sampler.records
        owns = masses = 1e-300
        freedom = closed = 0.0
        for node in range(start, end):
            own = records[6 * node + 2] * records[6 * node + 3]
            owns, masses = owns + own, masses + self.masses[node]
            freedom += own * records[6 * node + 4]
            closed += own * records[6 * node + 5]
        freedom, closed = freedom / owns, closed / owns
        per_own, per_mass = effort / owns, effort / masses
        for node in range(start, end):
            own = records[6 * node + 2] * records[6 * node + 3] * per_own
            first, second = records[6 * node + 4] - freedom, records[6 * node + 5] - closed
            self.shift[2 * level] += first * self.masses[node] * per_mass
            self.shift[2 * level + 1] += second * self.masses[node] * per_mass
            self.spread[4 * level] += first * first * own
            self.spread[4 * level + 1] += first * second * own
            self.spread[4 * level + 3] += second * second * own
        self.spread[4 * level + 2] = self.spread[4 * level + 1]
