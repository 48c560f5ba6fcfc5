"""`cspbench select`."""

import json
import sys
from typing import Annotated, Any

import typer

import generators
import solver
from harness.cli.describe import amount, duration
from harness.cli.options import AsJson, spec_option
from harness.cli.tables import Format, write_rows
from solver.algorithms import ALGORITHMS
from solver.orderings import ORDERINGS
from solver.selecting import ALGORITHMS_TRIED, ORDERINGS_TRIED, Choice
from solver.specs import Registry


def _repeatable(registry: Registry[Any], defaults: tuple[str, ...]) -> object:
    return spec_option(registry, f"May be repeated. By default {', '.join(defaults)}.")


def select(
    instances: Annotated[
        list[str], typer.Argument(metavar="INSTANCE...", help="Models of the same problem.")
    ],
    algorithm: Annotated[list[str] | None, _repeatable(ALGORITHMS, ALGORITHMS_TRIED)] = None,
    ordering: Annotated[
        list[str] | None, _repeatable(ORDERINGS, (*ORDERINGS_TRIED, "and for cp, activity"))
    ] = None,
    sample_time: Annotated[
        float, typer.Option(metavar="SECONDS", help="CPU time for each finalist.")
    ] = 0.5,
    seed: Annotated[int, typer.Option(min=0, help="Of the sampling.")] = 0,
    as_json: AsJson = False,
) -> None:
    """Rank models, algorithms and orderings by predicted time.

    The time is that of the search for the best solution, or with no objective, for all.

    Example: cspbench select golomb:marks=11,length=71 --algorithm fc --algorithm pac
    """
    specs = list(map(generators.GENERATORS.parse, instances))
    algorithms = list(map(ALGORITHMS.parse, algorithm or ALGORITHMS_TRIED))
    orderings = list(map(ORDERINGS.parse, ordering)) if ordering else None
    problems = {str(spec): generators.generate(spec) for spec in specs}
    ranking = solver.select(problems, algorithms, orderings, sample_time=sample_time, seed=seed)
    if as_json:
        print(json.dumps({"ranking": [vars(choice) for choice in ranking]}))
    else:
        columns = ["rank", "instance", "algorithm", "ordering", "time", "visits", "rounds", "note"]
        rows = [[rank, *_cells(choice)] for rank, choice in enumerate(ranking, start=1)]
        write_rows(columns, rows, Format.TABLE, sys.stdout)


def _cells(choice: Choice) -> list[object]:
    seconds, visits = choice.estimated_seconds, choice.estimated_visits
    return [
        *(choice.instance, choice.algorithm, choice.ordering),
        "unknown" if seconds is None else duration(seconds),
        None if visits is None else amount(visits),
        *(choice.rounds, choice.message or ""),
    ]
