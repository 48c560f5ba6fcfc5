"""Learns, from the runs so far, where the next run of `auto` should spend its visits."""

import numpy as np
from numpy.typing import NDArray

from solver.kernel.arrays import doubles
from solver.kernel.samplers.guided import RECORD, GuidedEnumeration

Floats = NDArray[np.float64]
# The share of a level that seems to hold nothing, against one that has the whole tree below it.
LEAST_SHARE = 0.05
# Slopes are measured on few nodes, and too steep a one costs more than too flat a one.
DAMPING = 0.75


class Guidance:
    def __init__(self, sampler: GuidedEnumeration) -> None:
        self._sampler = sampler
        self._levels = len(sampler.level_visits)
        self._visits, self._effort = np.zeros(self._levels), 0.0
        # By level: how far the features of the mass lie from their mean, and their covariance.
        self._shift, self._spread = np.zeros((2, self._levels)), np.zeros((2, 2, self._levels))

    def estimate(self) -> float:
        return float(self._visits.sum() / self._effort)

    def widest(self) -> float:
        return float(self._visits.max() / self._effort)

    def busy_levels(self) -> float:
        """How many levels' worth of the widest a run spreads its visits over."""
        widths = self._widths(self._sampler.snapshots.most)
        return float(widths.sum() / widths.max())

    def learn(self, effort: float) -> None:
        """From the sampler's latest run, which had this many visits."""
        visits = np.asarray(self._sampler.level_visits)
        if not visits.max() < 1e250:
            self._effort += effort
            self._visits += 1e250
            return
        self._visits += effort * visits
        self._effort += effort
        fields = np.asarray(self._sampler.records)[: len(RECORD) * self._sampler.record_count]
        depth, parent, weight, children, *features = fields.reshape(-1, len(RECORD)).T
        level = depth.astype(np.int64).clip(max=self._levels - 1)
        own = weight * children
        mass = _sum_up(own, parent.astype(np.int64), depth.astype(np.int64))
        offsets = [feature - self._mean(feature, own, level)[level] for feature in features]
        self._shift += effort * np.array([self._mean(a, mass, level) for a in offsets])
        self._spread += effort * np.array(
            [[self._mean(a * b, own, level) for a in offsets] for b in offsets]
        )

    def steer(self, allowance: float) -> None:
        """Sets the sampler up for a run of this many visits."""
        # If subtrees grow as exp(slopes . features), their mass is shifted by covariance . slopes.
        shift, spread = (
            np.apply_along_axis(_smooth, -1, sums).T for sums in (self._shift, self._spread)
        )
        ridge = (0.05 * spread + 1e-6 * self._effort) * np.eye(2)
        slopes = np.linalg.solve(spread + ridge, shift[:, :, None])
        self._sampler.slopes = doubles(DAMPING * slopes.clip(-3, 3))
        widths = self._widths(allowance)
        self._sampler.shares = doubles(widths / np.cumsum(widths[::-1])[::-1])

    def _widths(self, allowance: float) -> Floats:
        """More for levels with more of the tree below them, but no more than a level has."""
        sizes = self._visits / self._effort
        below = np.cumsum(sizes[::-1])[::-1] - sizes
        wanted = np.sqrt(np.maximum(below, 0) / sizes.sum()) + LEAST_SHARE
        # Levels that no run has reached share little, or a deep problem would leave nothing.
        unseen = sizes == 0
        wanted[unseen] = LEAST_SHARE * min(1, (~unseen).sum() / max(unseen.sum(), 1))
        limits, widths = np.where(unseen, np.inf, 1.5 * sizes), wanted
        for _ in range(8):
            widths = np.minimum(widths * allowance / widths.sum(), limits)
        return np.asarray(widths)

    def _mean(self, values: Floats, weights: Floats, level: NDArray[np.int64]) -> Floats:
        totals = np.bincount(level, weights, self._levels)
        means: Floats = np.bincount(level, values * weights, self._levels) / totals.clip(1e-300)
        return means


def _smooth(values: Floats) -> Floats:
    """Pools neighbouring levels, since one level's few nodes say little."""
    reach = len(values) // 12
    return np.convolve(values, np.ones(2 * reach + 1), "same")


def _sum_up(own: Floats, parent: NDArray[np.int64], level: NDArray[np.int64]) -> Floats:
    """Each node's value plus its descendants'. Nodes come level by level."""
    totals, starts = own.copy(), np.searchsorted(level, np.arange(level[0], level[-1] + 2))
    for index in range(len(starts) - 2, 0, -1):
        above, start, end = starts[index - 1 : index + 2]
        totals[above:start] += np.bincount(
            parent[start:end] - above, totals[start:end], start - above
        )
    return totals
