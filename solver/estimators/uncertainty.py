"""Combines runs into one estimate, with an interval if they can support one."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.estimators.base import TreeSize
from solver.estimators.runs import Run
from solver.estimators.student import t_quantile

ALPHA = 0.05
LONE, FEWEST_RUNS = 1.5, 5.5
# Beyond these, a few lucky runs carry the estimate and larger ones are likely still unseen.
LARGEST_SHARE = 0.3
WIDEST_MARGIN = 0.25
LARGEST_ERROR = 1.2
# If every sample dies at a level that holds this much of the tree, one survivor could outweigh it
# all: that is, if the levels left would multiply it this much at the growth so far.
CLIFF, VAST = 0.5, 1e6


class Demands(NamedTuple):
    """The support that an interval needs, fitted on the trees of tests/benchmarks/trees.py."""

    # At the least, with several runs and with a lone one.
    of_several: float = 12
    of_one: float = math.inf
    # Each level that no sample reached may double what is unseen, up to this many times.
    doublings: int = 12
    # How much of that one unit of support, squared, answers for.
    tolerance: float = 0.1


def combine(runs: list[Run], demands: Demands, spent: int) -> TreeSize:
    if runs[0].exact:
        return _counted(runs[0])
    weights = np.array([run.weight for run in runs])
    with np.errstate(over="ignore", invalid="ignore"):
        totals = np.array([run.level_visits.sum() for run in runs])
        levels = _mean(weights, [run.level_visits for run in runs])
        interval = _interval(weights, totals)
        shortfall = _shortfall(runs, np.array(levels), interval[1], demands) if interval else 0
        return TreeSize(
            level_visits=levels,
            level_checks=_mean(weights, [run.level_checks for run in runs]),
            solutions=sum(run.weight * run.solutions for run in runs),
            interval=None if shortfall > 1 else interval,
            at_least=_lower_bound(weights, totals),
            budget_to_try=_budget_to_try(spent, shortfall) if shortfall > 1 else None,
        )


def _effective(weights: NDArray[np.float64]) -> float:
    return 1 / float((weights**2).sum())


def _shortfall(
    runs: list[Run], levels: NDArray[np.float64], high: float, demands: Demands
) -> float:
    """The support that the interval needs, over what it has.

    A level's *support* is how many equal samples its weighted ones are worth, and the tree's is
    their geometric mean by size. On a skewed tree it stays near 1, however well the runs agree.
    """
    norms = np.hypot.reduce([run.weight * run.level_norms for run in runs])
    reached, size = (norms > 0) & (levels > 0), levels.sum()
    support = math.exp(2 * (levels[reached] / size) @ np.log(levels[reached] / norms[reached]))
    depth = 1 + int(np.flatnonzero(reached)[-1])
    unreached = len(levels) - depth
    if levels[depth - 1] > CLIFF * size and math.log(size) * unreached / depth > math.log(VAST):
        return math.inf
    unseen = 2 ** min(unreached, demands.doublings) / demands.tolerance
    is_lone = _effective(np.array([run.weight for run in runs])) <= LONE
    least = demands.of_one if is_lone else demands.of_several
    return max(least, math.sqrt(unseen / (high / size - 1))) / support


def _budget_to_try(spent: int, shortfall: float) -> int:
    """Support grows no faster than the budget, and a lone run needs five more beside it."""
    return int(10 ** math.ceil(math.log10(max(spent, 50) * min(max(2 * shortfall, 4), 20))))


def _counted(run: Run) -> TreeSize:
    """Rounded, since a run that covers the tree n times adds up nths of each node."""
    visits, checks = run.level_visits.round().tolist(), run.level_checks.round().tolist()
    total, solutions = float(sum(visits)), float(round(run.solutions))
    return TreeSize(visits, checks, solutions, (total, total), at_least=total, exact=True)


def _mean(weights: NDArray[np.float64], levels: list[NDArray[np.float64]]) -> list[float]:
    # Around the first run, so that a level on which all runs agree comes out exactly.
    base = np.nan_to_num(levels[0], posinf=0)
    mean = base + (weights[:, None] * (np.array(levels) - base)).sum(axis=0)
    return [float(value) for value in np.maximum(mean, 0)]


def _interval(
    weights: NDArray[np.float64], totals: NDArray[np.float64]
) -> tuple[float, float] | None:
    effective_runs = _effective(weights)
    mean = float((weights * totals).sum())
    if not 0 < mean < 1e300:
        return None
    error = LARGEST_ERROR
    if effective_runs > LONE:
        deviations = weights * (totals / mean - 1)
        error = math.sqrt((deviations**2).sum() * effective_runs / (effective_runs - 1))
    if effective_runs >= FEWEST_RUNS:
        margin = t_quantile(ALPHA / 2, effective_runs - 1) * error
        # Runs that all agree without being exact have simply not met the tree's variety yet.
        if 1e-12 < margin <= WIDEST_MARGIN and (weights * totals).max() <= LARGEST_SHARE * mean:
            # Runs that missed the large subtrees are both too low and too alike. The squared
            # terms, which vanish as sampling goes on, make up for that.
            return mean * (1 - margin - margin**2), mean * (1 + margin + 6 * margin**2)
    return _wide_interval(mean, error, effective_runs)


def _wide_interval(mean: float, error: float, effective_runs: float) -> tuple[float, float]:
    """In factors, fitted to public files. It reaches far up, for subtrees that no run has met."""
    if effective_runs <= LONE:
        return mean / 10, mean * 500
    error = min(error + 0.3 / effective_runs, LARGEST_ERROR)
    return mean / math.exp(2.2 * error), mean * math.exp(min(13 * error, 3 + error))


def _lower_bound(weights: NDArray[np.float64], totals: NDArray[np.float64]) -> float:
    """By Markov's inequality, R unbiased runs all exceed c times the truth with chance 1/c^R."""
    substantial = totals[weights >= weights.max() / 3]
    return float(ALPHA ** (1 / len(substantial)) * substantial.min())
