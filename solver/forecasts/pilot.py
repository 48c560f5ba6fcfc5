"""Estimates a search by starting it, and forecasting it from there."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.estimators.base import TreeSize
from solver.estimators.sampling import Sampling
from solver.forecasts.forecaster import Forecaster, forecast_of, total_of
from solver.setups import Goal, Setup
from solver.watching import Watch

# The search learns its weights and its bound, which the passes then need.
SHARE_OF_SEARCH = 0.6


class Piloted(NamedTuple):
    size: TreeSize
    seconds: float
    upper_bound: bool


def run_pilot(setup: Setup, goal: Goal, adapts: bool, method: Sampling, watch: Watch) -> Piloted:
    tree, search = setup.tree, setup.search()
    tree.start()
    forecaster, budget = Forecaster(setup, search, goal, adapts), method.open_budget(tree)
    pilot, has_ended = budget.part(SHARE_OF_SEARCH), False
    while not has_ended and ((left := pilot.left()) or not tree.visits):
        visit_limit = tree.visits + 1 + int(min(left, tree.visits / 8))
        if goal == "first":
            has_ended = search.run(1, visit_limit)
        else:
            forecaster.advance(visit_limit)
        has_ended = has_ended or search.finished
    visits, checks, solutions = tree.visits, tree.state.meter.checks, search.solutions
    levels, seconds = np.array(search.level_visits, float), watch.cpu_seconds()
    if has_ended:
        whole = float(visits)
        count = float(solutions) if goal == "all" else None
        size = TreeSize(levels.tolist(), None, count, (whole, whole), whole, True, checks=checks)
        return Piloted(size, seconds, upper_bound=False)
    remainder = forecaster.remainder(budget, method.seed)
    forecast, rest = forecast_of(remainder, visits, seconds), remainder.rest
    total, high = forecast.estimated_total_visits, forecast.estimated_visits_high
    # So short a search has not yet shown what it will learn.
    doubt = math.exp(20 / math.sqrt(visits + 100))
    low = max(visits, forecast.estimated_visits_low / doubt)
    size = TreeSize(
        level_visits=(levels + _spread(total - visits, rest.level_visits)).tolist(),
        level_checks=None,
        solutions=remainder.solutions,
        interval=None if high is None else (low, total_of(high, doubt - 1)),
        at_least=float(visits),
        total=total,
        checks=total_of(checks, remainder.work.median),
    )
    return Piloted(size, forecast.estimated_total_seconds, remainder.upper_bound)


def _spread(total: float, shape: NDArray[np.float64]) -> NDArray[np.float64]:
    return total * (shape / (shape.sum() or 1))
