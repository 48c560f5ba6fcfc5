"""One estimate of the whole search tree."""

import math
import sys
from dataclasses import dataclass, field, replace

from solver.algorithms import Searcher
from solver.configuration import Configuration, OrderingLike
from solver.estimators import DEFAULT_ESTIMATOR, ESTIMATORS, EstimatorSpec
from solver.estimators.base import TreeSize
from solver.estimators.custom import EstimatorFromFunction, EstimatorFunction
from solver.estimators.timing import predict_seconds
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.watching import Watch, Watcher


@dataclass(frozen=True)
class Estimate:
    """A figure is None where it is unknown or too large for a float."""

    status: str = "ok"
    estimated_visits: float | None = None
    # A 95% interval for the visits, where the samples support one.
    low: float | None = None
    high: float | None = None
    # A lower bound with 95% confidence, whatever the shape of the tree.
    at_least: float | None = None
    estimated_checks: float | None = None
    estimated_solutions: float | None = None
    estimated_seconds: float | None = None
    log10_visits: float | None = None
    log10_checks: float | None = None
    log10_solutions: float | None = None
    sampled_visits: int = 0
    levels: list[float | None] = field(default_factory=list)
    level_checks: list[float | None] = field(default_factory=list)
    exact: bool = False
    # The figures are of the whole chronological tree, of which the search may visit only a part.
    upper_bound: bool = False
    # False if the ordering learns. The figures are then of the tree before it has learned.
    fixed_tree: bool = True
    cpu_seconds: float = 0.0
    setup_seconds: float = 0.0
    message: str | None = None


def estimate(
    problem: Problem,
    algorithm: str | Searcher | None = None,
    ordering: OrderingLike | None = None,
    estimator: str | EstimatorSpec | EstimatorFunction = DEFAULT_ESTIMATOR,
    *,
    all_solutions: bool = True,
    time_limit: float | None = None,
    watcher: Watcher | None = None,
) -> Estimate:
    """`time_limit` abandons the estimate; the estimator's own budget is what ends it in order."""
    if callable(estimator):
        estimator = EstimatorFromFunction(function=estimator)
    method = ESTIMATORS.parse(estimator)
    configuration = method.configuration(algorithm, ordering)
    watch = Watch(time_limit, watcher)
    has_objective, setup = problem.objective is not None, configuration.set_up(problem, "all")
    problem, tree = setup.problem, setup.tree
    method.require_fit(problem, configuration)
    tree.ordering.learns = False
    meter = tree.state.meter
    meter.on_pulse = lambda: watch.pulse(tree.visits, meter.checks, 0)
    watch.end_setup()
    with watch.catching_stops():
        is_consistent = tree.start()
        root_checks, root_seconds = meter.checks, watch.cpu_seconds()
        size = method.measure(problem, configuration, tree) if is_consistent else _no_tree(tree)
        sampled_visits = tree.visits
        seconds = root_seconds + predict_seconds(setup, size, watch.cpu_seconds() - root_seconds)
        outcome = replace(_summarise(size, root_checks, seconds), sampled_visits=sampled_visits)
    meter.on_pulse = None
    if watch.stop:
        outcome = Estimate(
            watch.stop.status, sampled_visits=tree.visits, message=watch.stop.message
        )
    outcome = _labelled(outcome, configuration, all_solutions, has_objective)
    return replace(outcome, cpu_seconds=watch.cpu_seconds(), setup_seconds=watch.setup_seconds)


def _no_tree(tree: Tree) -> TreeSize:
    zeros = [0.0] * tree.state.network.variable_count
    return TreeSize(zeros, zeros, 0.0, interval=(0.0, 0.0), at_least=0.0, exact=True)


def _summarise(size: TreeSize, root_checks: int, seconds: float) -> Estimate:
    all_checks = math.nan if size.level_checks is None else root_checks + sum(size.level_checks)
    totals = (size.visits, all_checks, math.nan if size.solutions is None else size.solutions)
    logarithms = size.log10_totals or [math.log10(t) if t > 0 else math.nan for t in totals]
    visits, checks, solutions = map(_finite, totals)
    log10_visits, log10_checks, log10_solutions = map(_finite, logarithms)
    low, high = size.interval or (None, None)
    return Estimate(
        estimated_visits=visits,
        low=low,
        high=high,
        at_least=None if size.at_least is None else min(size.at_least, sys.float_info.max),
        estimated_checks=checks,
        estimated_solutions=solutions,
        estimated_seconds=_finite(seconds),
        log10_visits=log10_visits,
        log10_checks=log10_checks,
        log10_solutions=log10_solutions,
        levels=list(map(_finite, size.level_visits)),
        level_checks=list(map(_finite, size.level_checks or ())),
        exact=size.exact,
        message="the estimate is above 1e308 visits" if visits is None else None,
    )


def _labelled(
    outcome: Estimate, configuration: Configuration, all_solutions: bool, has_objective: bool
) -> Estimate:
    notes = [outcome.message] if outcome.message else []
    shortcuts = configuration.algorithm.shortcuts()
    shortcuts += ["a bound" if has_objective else "stopping at the first solution"] * (
        not all_solutions
    )
    if shortcuts:
        notes.append(f"an upper bound, since {' and '.join(shortcuts)} may leave much out")
    if learner := next((part for part in configuration[::-1] if not part.has_fixed_tree()), None):
        notes.append(f"only a guide, since {learner} learns and has no fixed tree")
        outcome = replace(
            outcome, fixed_tree=False, exact=False, low=None, high=None, at_least=None
        )
    return replace(outcome, upper_bound=bool(shortcuts), message="; ".join(notes) or None)


def _finite(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None
