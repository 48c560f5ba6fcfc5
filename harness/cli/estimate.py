"""`cspbench estimate`."""

from typing import Annotated

import typer

import generators
import solver
from harness.cli.describe import aligned, amount, duration
from harness.cli.options import AsJson, Instance, TimeLimit, spec_option
from harness.cli.searches import print_json
from harness.cli.time_limit import Allowance
from solver import Estimate
from solver.algorithms import ALGORITHMS
from solver.configuration import Configuration
from solver.estimators import DEFAULT_ESTIMATOR, ESTIMATORS, EstimatorSpec
from solver.orderings import ORDERINGS


def estimate(
    instance: Instance,
    algorithm: Annotated[
        str | None, spec_option(ALGORITHMS, "By default ct, or with an objective, cp.")
    ] = None,
    ordering: Annotated[
        str | None, spec_option(ORDERINGS, "By default ff/deg, or for cp, activity.")
    ] = None,
    estimator: Annotated[str, spec_option(ESTIMATORS)] = DEFAULT_ESTIMATOR,
    all_solutions: Annotated[
        bool | None,
        typer.Option(
            "--all/--first",
            help="By default all solutions, or the best. For the first, it is an upper bound.",
            show_default=False,
        ),
    ] = None,
    time_limit: TimeLimit = None,
    as_json: AsJson = False,
) -> None:
    """Estimate the cost of a search, without making all of it.

    Example: cspbench estimate golomb:marks=11,length=71 --algorithm fc --ordering ff
    """
    spec, method = generators.GENERATORS.parse(instance), ESTIMATORS.parse(estimator)
    # A misspelt spec is refused before a large file is read.
    chosen, allowance = method.configuration(algorithm, ordering), Allowance(time_limit)
    try:
        with allowance.enforced():
            problem = generators.generate(spec)
            optimizes = bool(problem.objective) and all_solutions is None
            chosen = method.configuration(algorithm, ordering, optimizes)
            outcome = solver.estimate(
                problem,
                *chosen,
                method,
                all_solutions=all_solutions,
                optimize=all_solutions is None,
                watcher=allowance.watch,
            )
    except solver.LimitReached as limit:
        message = f"{limit} while reading and setting up"
        outcome = Estimate(limit.status, setup_seconds=allowance.setup_seconds(), message=message)
    if as_json:
        print_json(vars(outcome), instance=spec, **chosen._asdict(), estimator=method)
    else:
        print(describe_estimate(outcome, chosen, method))


def describe_estimate(
    outcome: Estimate, configuration: Configuration, method: EstimatorSpec
) -> str:
    seconds, rough = outcome.estimated_seconds, "perhaps" if outcome.budget_to_try else "about"
    return aligned(
        {
            "visits": _visits(outcome),
            "checks": _about(outcome.estimated_checks),
            "solutions": _solutions(outcome),
            "time": None if seconds is None else f"{rough} {duration(seconds)}",
            "note": outcome.message,
            "sampled": f"{outcome.sampled_visits:,} visits in {duration(outcome.cpu_seconds)}",
            "using": f"{method} on {' with '.join(map(str, configuration))}",
        }
    )


def _visits(outcome: Estimate) -> str:
    if outcome.estimated_visits is None:
        return f"about 10^{outcome.log10_visits:.1f}" if outcome.log10_visits else "no estimate"
    visits = amount(outcome.estimated_visits)
    if outcome.upper_bound:
        return f"at most about {visits}"
    if outcome.exact:
        return f"exactly {visits}"
    if outcome.low is not None and outcome.high is not None:
        return f"about {visits} (95% interval {amount(outcome.low)} to {amount(outcome.high)})"
    if outcome.at_least is not None:
        return f"at least {amount(outcome.at_least)}; perhaps {visits}, or far more"
    return f"about {visits}"


def _solutions(outcome: Estimate) -> str | None:
    if not outcome.estimated_solutions:
        return None
    return f"{'exactly' if outcome.exact else 'about'} {amount(outcome.estimated_solutions)}"


def _about(number: float | None) -> str | None:
    return None if number is None else f"about {amount(number)}"
