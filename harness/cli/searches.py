"""The commands that work on one instance, with no database."""

import json
from typing import Annotated, Any

import typer

import generators
import solver
from harness.cli.describe import describe_estimate, describe_result
from harness.cli.forecast import Forecast, on_terminal
from harness.cli.options import AsJson, Instance, TimeLimit, spec_option
from solver.algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from solver.configuration import Configuration
from solver.estimators import DEFAULT_ESTIMATOR, ESTIMATORS
from solver.orderings import DEFAULT_ORDERING, ORDERINGS


def solve(
    instance: Instance,
    algorithm: Annotated[str, spec_option(ALGORITHMS)] = DEFAULT_ALGORITHM,
    ordering: Annotated[str, spec_option(ORDERINGS)] = DEFAULT_ORDERING,
    all_solutions: Annotated[bool, typer.Option("--all", help="Count all solutions.")] = False,
    time_limit: TimeLimit = None,
    as_json: AsJson = False,
) -> int:
    """Search one instance.

    Example: cspbench solve queens:n=8 --algorithm fc --ordering ff --all
    """
    spec, chosen = generators.GENERATORS.parse(instance), Configuration.parse(algorithm, ordering)
    problem = generators.generate(spec)
    with on_terminal(Forecast(problem, chosen, all_solutions)) as watcher:
        result = solver.solve(
            problem, *chosen, all_solutions=all_solutions, time_limit=time_limit, watcher=watcher
        )
    result = generators.audited(problem, result)
    if as_json:
        print_json(vars(result), instance=spec, **chosen._asdict())
    else:
        if result.solution:
            print(generators.draw(problem, result.solution), end="\n\n")
        print(describe_result(result, chosen, all_solutions))
    return int(result.status == "error")


def estimate(
    instance: Instance,
    algorithm: Annotated[str | None, spec_option(ALGORITHMS, "By default, ct.")] = None,
    ordering: Annotated[str | None, spec_option(ORDERINGS, "By default, ff/deg.")] = None,
    estimator: Annotated[str, spec_option(ESTIMATORS)] = DEFAULT_ESTIMATOR,
    all_solutions: Annotated[
        bool, typer.Option("--all/--first", help="For the first solution, it is an upper bound.")
    ] = True,
    time_limit: TimeLimit = None,
    as_json: AsJson = False,
) -> None:
    """Estimate the size of a search tree, without searching it.

    Example: cspbench estimate golomb:marks=11,length=71 --algorithm fc --ordering ff
    """
    spec, method = generators.GENERATORS.parse(instance), ESTIMATORS.parse(estimator)
    chosen, problem = method.configuration(algorithm, ordering), generators.generate(spec)
    outcome = solver.estimate(
        problem, *chosen, method, all_solutions=all_solutions, time_limit=time_limit
    )
    if as_json:
        print_json(vars(outcome), instance=spec, **chosen._asdict(), estimator=method)
    else:
        print(describe_estimate(outcome, chosen, method))


def print_json(fields: dict[str, Any], **specs: object) -> None:
    print(json.dumps({key: str(spec) for key, spec in specs.items()} | fields, allow_nan=False))
