"""Divides the sampling into independent runs, whose spread shows how good the estimate is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.estimators.budget import Budget
from solver.kernel.samplers.sampler import Sampler

RUNS = 30


class Run(NamedTuple):
    """The weights of an estimate's runs add up to 1."""

    weight: float
    level_visits: NDArray[np.float64]
    level_checks: NDArray[np.float64]
    solutions: float
    exact: bool
    # The root of the sum of the squares of its visits' weights.
    level_norms: NDArray[np.float64]


def latest_run(sampler: Sampler, weight: float) -> Run:
    visits, checks = np.array(sampler.level_visits), np.array(sampler.level_checks)
    norms = np.sqrt(sampler.level_squares) / sampler.square_scale
    return Run(weight, visits, checks, sampler.solutions, sampler.exact, norms)


def runs_of_samples(sampler: Sampler, samples: int) -> list[Run]:
    # One sample alone comes first, in case it turns out to be the whole tree.
    count = min(samples - 1, RUNS)
    efforts = [1, *((samples - 1 + index) // count for index in range(count))]
    runs = []
    for effort in efforts:
        sampler.run(effort)
        if sampler.exact:
            return [latest_run(sampler, 1.0)]
        runs.append(latest_run(sampler, effort / samples))
    return runs


def runs_within(sampler: Sampler, budget: Budget) -> list[Run]:
    """Each run's weight is fixed before it starts, from the cost of the earlier ones.

    A plain mean of as many runs as fit would be biased, since costly runs are both larger and
    fewer. The first run only measures the cost.
    """
    levels = sampler.tree.state.network.variable_count
    budget.run(sampler, 1, share=0.1)
    effort = total_effort = 1
    weight_left, runs = 1.0, []
    while weight_left and not sampler.exact:
        left, unit_cost = budget.left(), budget.spent() / total_effort
        target = min((left + budget.spent()) / RUNS, left)
        effort = max(1, int(min(4 * effort, target / unit_cost, left / (2 * levels))))
        is_last = 2 * effort * unit_cost > left
        weight = weight_left if is_last else weight_left * effort * unit_cost / left
        budget.run(sampler, effort, share=1.0 if is_last else 0.5)
        runs.append(latest_run(sampler, weight))
        weight_left -= weight
        total_effort += effort
    return [latest_run(sampler, 1.0)] if sampler.exact else runs
