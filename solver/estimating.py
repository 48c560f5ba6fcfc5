"""One estimate of a whole search."""

import math
import sys
from dataclasses import dataclass, field, replace
from typing import Any

from solver.algorithms import Searcher
from solver.configuration import Configuration, OrderingLike
from solver.estimators import DEFAULT_ESTIMATOR, ESTIMATORS, EstimatorSpec
from solver.estimators.auto import Auto
from solver.estimators.base import TreeSize
from solver.estimators.custom import EstimatorFromFunction, EstimatorFunction
from solver.estimators.timing import predict_seconds
from solver.forecasts.pilot import run_pilot
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.setups import Goal, Setup, goal_of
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
    # False if the search learns. Only `auto` then takes that into account.
    fixed_tree: bool = True
    cpu_seconds: float = 0.0
    setup_seconds: float = 0.0
    message: str | None = None
    # Where the samples are too few for an interval.
    budget_to_try: int | None = None


def estimate(
    problem: Problem,
    algorithm: str | Searcher | None = None,
    ordering: OrderingLike | None = None,
    estimator: str | EstimatorSpec | EstimatorFunction = DEFAULT_ESTIMATOR,
    *,
    all_solutions: bool | None = None,
    optimize: bool = True,
    time_limit: float | None = None,
    watcher: Watcher | None = None,
) -> Estimate:
    """`time_limit` abandons the estimate; the estimator's own budget is what ends it in order.

    The search is for all solutions, unless there is an objective or `all_solutions` is False.
    """
    if callable(estimator):
        estimator = EstimatorFromFunction(function=estimator)
    method = ESTIMATORS.parse(estimator)
    counts = not problem.objective if all_solutions is None else all_solutions
    goal = goal_of(problem, counts, optimize)
    configuration = method.configuration(algorithm, ordering, goal == "optimize")
    watch = Watch(time_limit, watcher)
    # No sample of a tree can say what a bound or learning will make of it.
    pilot = method if isinstance(method, Auto) else None
    if goal != "optimize" and not configuration.adapting_part():
        pilot = None
    setup = configuration.set_up(problem, goal if pilot else "all")
    tree = setup.tree
    method.require_fit(setup.problem, configuration)
    meter = tree.state.meter
    meter.on_pulse = lambda: watch.pulse(tree.visits, meter.checks, 0)
    watch.end_setup()
    with watch.catching_stops():
        if pilot:
            outcome = _piloted(setup, goal, configuration, pilot, watch)
        else:
            outcome = _labelled(_sampled(setup, configuration, method, watch), configuration, goal)
    meter.on_pulse = None
    if watch.stop:
        outcome = Estimate(
            watch.stop.status, sampled_visits=tree.visits, message=watch.stop.message
        )
        outcome = _labelled(outcome, configuration, goal)
    if problem.may_have_copies:
        outcome = replace(outcome, estimated_solutions=None, log10_solutions=None)
    return replace(outcome, cpu_seconds=watch.cpu_seconds(), setup_seconds=watch.setup_seconds)


def _sampled(
    setup: Setup, configuration: Configuration, method: EstimatorSpec, watch: Watch
) -> Estimate:
    tree = setup.tree
    tree.ordering.learns = False
    is_consistent = tree.start()
    root_checks, root_seconds = tree.state.meter.checks, watch.cpu_seconds()
    size = method.measure(setup.problem, configuration, tree) if is_consistent else _no_tree(tree)
    sampled_visits = tree.visits
    seconds = root_seconds + predict_seconds(setup, size, watch.cpu_seconds() - root_seconds)
    return replace(_summarise(size, root_checks, seconds), sampled_visits=sampled_visits)


def _piloted(
    setup: Setup, goal: Goal, configuration: Configuration, method: Auto, watch: Watch
) -> Estimate:
    learner = configuration.adapting_part()
    size, seconds, upper_bound = run_pilot(setup, goal, bool(learner), method, watch)
    outcome = _summarise(size, 0, seconds)
    reason = f"{learner} learns and has no fixed tree" if learner else "the bound shapes the tree"
    notes = [
        outcome.message,
        None if size.exact else f"forecast from a short search, since {reason}",
    ]
    notes += ["an upper bound, since it has found no solution yet"] * upper_bound
    return replace(
        outcome,
        sampled_visits=setup.tree.visits,
        upper_bound=upper_bound,
        fixed_tree=not learner,
        message="; ".join(filter(None, notes)) or f"searched in full, since {reason}",
    )


def _no_tree(tree: Tree) -> TreeSize:
    zeros = [0.0] * tree.state.network.variable_count
    return TreeSize(zeros, zeros, 0.0, interval=(0.0, 0.0), at_least=0.0, exact=True)


def _summarise(size: TreeSize, root_checks: int, seconds: float) -> Estimate:
    all_checks = math.nan if size.level_checks is None else root_checks + sum(size.level_checks)
    all_checks = all_checks if size.checks is None else size.checks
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
        message="the estimate is above 1e308 visits" if visits is None else size.note,
        budget_to_try=size.budget_to_try,
    )


def _labelled(outcome: Estimate, configuration: Configuration, goal: Goal) -> Estimate:
    notes = [outcome.message] if outcome.message else []
    shortcuts = configuration.algorithm.shortcuts()
    if goal != "all":
        shortcuts.append("a bound" if goal == "optimize" else "stopping at the first solution")
    if shortcuts:
        notes.append(f"an upper bound, since {' and '.join(shortcuts)} may leave much out")
    if learner := configuration.adapting_part():
        notes.append(f"only a guide, since {learner} learns and has no fixed tree")
        unknown: dict[str, Any] = dict.fromkeys(("low", "high", "at_least", "budget_to_try"))
        outcome = replace(outcome, fixed_tree=False, exact=False, **unknown)
    if outcome.budget_to_try:
        notes.append(f"too few samples for an interval; try budget={outcome.budget_to_try}")
    return replace(outcome, upper_bound=bool(shortcuts), message="; ".join(notes) or None)


def _finite(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None
