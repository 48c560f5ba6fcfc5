"""Learns, from the runs so far, where the next run of `auto` should spend its visits."""

import numpy as np
from numpy.typing import NDArray

from solver.kernel.arrays import doubles
from solver.kernel.samplers.guided import GuidedEnumeration
from solver.kernel.samplers.moments import Moments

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
        self._moments = Moments(sampler)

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
        self._moments.add_latest(effort)

    def steer(self, allowance: float) -> None:
        """Sets the sampler up for a run of this many visits."""
        # If subtrees grow as exp(slopes . features), their mass is shifted by covariance . slopes.
        shift = _smooth(np.reshape(self._moments.shift, (-1, 2)))
        spread = _smooth(np.reshape(self._moments.spread, (-1, 4))).reshape(-1, 2, 2)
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


def _smooth(columns: Floats) -> Floats:
    """Pools neighbouring levels, since one level's few nodes say little."""
    window = np.ones(2 * (len(columns) // 12) + 1)
    return np.column_stack([np.convolve(column, window, "same") for column in columns.T])
