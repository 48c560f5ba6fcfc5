"""The textbook estimators and tests that the verdicts use."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from statistics import fmean, median, variance
from typing import NamedTuple

from solver.estimators.student import t_quantile

# The chance of any false alarm in a judgement. Bonferroni's correction shares it among the tests.
ALPHA = 0.05
# For normal data: the standard deviation over the median absolute deviation.
_MAD_TO_SD = 1.4826
# For normal data: the variance of a median over that of a mean, which tends to pi / 2.
_MEDIAN_VARIANCE_RATIO = 1.5
_TRIMMED = 0.2
# A night asks for the same few, thousands of times.
_t_quantile = lru_cache(maxsize=4096)(t_quantile)


class Estimate(NamedTuple):
    value: float
    standard_error: float
    degrees_of_freedom: float

    def margin(self, tail: float) -> float:
        """Half the width of Student's interval, which leaves `tail` on each side."""
        if self.degrees_of_freedom < 1:
            return math.inf
        return _t_quantile(tail, self.degrees_of_freedom) * self.standard_error


def bonferroni_tail(tests: int) -> float:
    return ALPHA / 2 / max(tests, 1)


def successive_deviations(series: Iterable[float]) -> list[float]:
    """Von Neumann's successive differences, scaled to one reading. A step adds only one."""
    return [abs(b - a) / math.sqrt(2) for a, b in pairwise(series)]


def mad_standard_deviation(deviations: Sequence[float]) -> float:
    return _MAD_TO_SD * median(deviations or [0.0])


def root_mean_square(deviations: Sequence[float]) -> float:
    return math.sqrt(fmean(d * d for d in deviations or [0.0]))


def variance_of_median(count: int) -> float:
    """Of so many readings, each with a variance of 1."""
    return (_MEDIAN_VARIANCE_RATIO if count > 2 else 1) / count


def trimmed_mean(sample: Sequence[float]) -> Estimate:
    """20% off each end, with Tukey and McLaughlin's standard error from the Winsorized variance."""
    ordered, cut = sorted(sample), int(_TRIMMED * len(sample))
    kept = ordered[cut : len(ordered) - cut]
    if len(kept) < 2:
        return Estimate(kept[0], math.inf, 0)
    winsorized = [kept[0]] * cut + kept + [kept[-1]] * cut
    squares = variance(winsorized) * (len(sample) - 1)
    return Estimate(fmean(kept), math.sqrt(squares / (len(kept) * (len(kept) - 1))), len(kept) - 1)


def difference_of_means(first: Sequence[float], second: Sequence[float]) -> Estimate:
    """The second less the first, for Student's two-sample test with a pooled variance."""
    difference, freedom = fmean(second) - fmean(first), len(first) + len(second) - 2
    if freedom < 1:
        return Estimate(difference, math.inf, 0)
    squares = sum(variance(s) * (len(s) - 1) for s in (first, second) if len(s) > 1)
    error = math.sqrt(squares / freedom * (1 / len(first) + 1 / len(second)))
    return Estimate(difference, error, freedom)
