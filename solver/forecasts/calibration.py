"""From sampled work to what the search will really need, and how sure that is.

Everything is the logarithm of the work that is left, over the work that is done. The constants were
fitted on the tuning half of tests/benchmarks/forecasts.py. The estimate's own exponent was not: a
fit shrinks it until every search seems a tenth done, which scores well and forecasts nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.setups import Outlook

# The ways in which a search departs from its passes, as scales of the error.
ADAPTING, RESTARTING, OVERSTATING = 0.08, 0.45, 1.55
LOST_TO_RESTARTS = 0.25
# Of the searches that have run for some time, a part k ** -TAIL need k times as long.
TAIL = 0.3
# Beyond this scale, the prior would outweigh any estimate.
WIDEST_SCALE = 2.2


class Sampled(NamedTuple):
    """One kind of pass: its work left over work done, and as in `Rest`."""

    ratio: float
    error: float
    effort: float

    def logarithm(self) -> float:
        return math.log(self.ratio + 0.01)

    def variance(self) -> float:
        """A few passes may agree by chance, and so the second term."""
        if not self.error:
            return 0.0
        return 5 * math.log1p(min(self.error, 1) ** 2) + 0.3 / (self.effort + 0.5)


class Left(NamedTuple):
    low: float
    median: float
    high: float


def work_left(
    plain: Sampled | None, learning: Sampled | None, outlook: Outlook, adapts: bool
) -> Left:
    """Over the work that is done. There is at least one kind of pass."""
    centre, variance = _pooled(plain, learning, outlook)
    if outlook.promise:
        # The search's own progress is biased, but counts for much where the passes are few.
        trust = 0.6 * (variance + 0.6) / (variance + 1.6)
        centre += trust * max(-3, min(3, -math.log(outlook.promise) - centre))
    centre += LOST_TO_RESTARTS * outlook.will_restart
    departure = ADAPTING**2 * adapts + RESTARTING**2 * outlook.will_restart
    if not (variance or departure or outlook.may_shrink):
        return Left(*[max(math.exp(centre) - 0.01, 0.0)] * 3)
    below = math.sqrt(departure + variance + OVERSTATING**2 * outlook.may_shrink)
    above = math.sqrt(departure + 1.3 * variance)
    return _posterior(centre, min(below, WIDEST_SCALE) + 0.01, min(above, WIDEST_SCALE) + 0.01)


def _pooled(
    plain: Sampled | None, learning: Sampled | None, outlook: Outlook
) -> tuple[float, float]:
    if not (plain and learning):
        only = plain or learning
        assert only
        return only.logarithm(), only.variance()
    # Where plain runs have far more to do, runs that learn will finish first.
    centres = np.array([min(plain.logarithm(), learning.logarithm() + 4), learning.logarithm()])
    variances = np.array([plain.variance(), learning.variance()])
    weights = np.sqrt([outlook.plain_share, outlook.learning_share]) / (1 + variances)
    weights /= weights.sum()
    return float(weights @ centres), float(weights**2 @ variances)


def _posterior(centre: float, below: float, above: float) -> Left:
    """The error is Laplace's, with a scale for each side, and the prior is Pareto's."""
    offsets = np.concatenate([np.linspace(-30 * below, 0, 300), np.linspace(0, 12 * above, 120)])
    points = centre + offsets
    density = np.where(offsets < 0, offsets / below, -offsets / above)
    density += points - (1 + TAIL) * np.logaddexp(0, points)
    heights = np.exp(density - density.max())
    mass = np.concatenate([[0], np.cumsum((heights[1:] + heights[:-1]) * np.diff(points))])
    quantiles = np.interp([0.025, 0.5, 0.975], mass / mass[-1], points)
    return Left(*np.exp(quantiles.clip(max=650)).tolist())
