"""`cspbench select`."""

import json
import sys
from contextlib import ExitStack
from typing import Annotated, Any

import typer

import generators
import solver
from harness.cli.describe import amount, duration
from harness.cli.forecast import status_line
from harness.cli.options import AsJson, spec_option
from harness.cli.searches import fields_of, print_result
from harness.cli.tables import Format, write_rows
from solver.algorithms import ALGORITHMS
from solver.configuration import Configuration
from solver.orderings import ORDERINGS
from solver.selecting import (
    ALGORITHMS_TRIED,
    ORDERINGS_TRIED,
    SAMPLE_TIME,
    SAMPLE_TIME_FOR_FIRST,
    Choice,
)
from solver.specs import Registry
from solver.specs.spelling import counted

_COLUMNS = [
    "rank",
    "instance",
    "algorithm",
    "ordering",
    "time",
    "interval",
    "visits",
    "rounds",
    "note",
]
_SAMPLE_TIME_HELP = (
    f"CPU time for each finalist: {SAMPLE_TIME:g} by default. "
    f"With --first, the longest limit: {SAMPLE_TIME_FOR_FIRST:g}."
)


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
    first: Annotated[
        bool, typer.Option("--first", help="Rank by the time to a first solution.")
    ] = False,
    sample_time: Annotated[
        float | None, typer.Option(metavar="SECONDS", help=_SAMPLE_TIME_HELP)
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of the sampling.")] = 0,
    as_json: AsJson = False,
) -> int:
    """Rank models, algorithms and orderings by predicted time.

    The time is that of the search for the best solution, or with no objective, for all.

    Example: cspbench select golomb:marks=11,length=71 --algorithm fc --algorithm pac
    """
    specs = list(map(generators.GENERATORS.parse, instances))
    algorithms = list(map(ALGORITHMS.parse, algorithm or ALGORITHMS_TRIED))
    orderings = list(map(ORDERINGS.parse, ordering)) if ordering else None
    problems = {str(spec): generators.generate(spec) for spec in specs}
    with ExitStack() as stack:
        show = stack.enter_context(status_line()) if sys.stderr.isatty() else None

        def announce(_: str, configuration: Configuration, seconds: float) -> None:
            if show:
                show(f"trying {' with '.join(map(str, configuration))} for {duration(seconds)}")

        how: dict[str, Any] = {"sample_time": sample_time, "seed": seed, "first": first}
        ranking = solver.select(problems, algorithms, orderings, **how, on_trial=announce)
    best, problem = ranking[0], problems[ranking[0].instance]
    verdict = _verdict(ranking, first, has_models=len(problems) > 1)
    answer = best.result and generators.audited(problem, best.result)
    if as_json:
        listed = list(map(_fields, ranking))
        print(
            json.dumps(
                {"ranking": listed, "verdict": verdict, "answer": answer and fields_of(answer)}
            )
        )
    else:
        rows = [[rank, *_cells(choice)] for rank, choice in enumerate(ranking, start=1)]
        write_rows(_COLUMNS, rows, Format.TABLE, sys.stdout)
        print(f"\n{verdict}" + "\n" * bool(answer))
        if answer:
            chosen = Configuration.parse(best.algorithm, best.ordering)
            print_result(problem, answer, chosen, not (first or problem.objective))
    return int(bool(answer and answer.status == "error"))


def _fields(choice: Choice) -> dict[str, Any]:
    fields = {key: value for key, value in vars(choice).items() if key != "result"}
    return fields | {"finished": choice.result is not None}


def _verdict(ranking: list[Choice], first: bool, has_models: bool) -> str:
    best, rivals = ranking[0], [choice for choice in ranking[1:] if choice.contender]
    spent = f"Choosing took {duration(sum(choice.sampling_seconds for choice in ranking))}."
    longer = "A longer --sample-time may settle it."
    if best.estimated_seconds is None:
        cause = "None ended" if first else "None ended or could be predicted"
        return f"{cause}, so the order says nothing. {longer} {spent}"
    name = f"{best.algorithm} with {best.ordering}" + f" on {best.instance}" * has_models
    if not rivals:
        return f"{name} is {'the' if best.result else 'predicted to be the'} quickest. {spent}"
    advice = "" if all(choice.result for choice in (best, *rivals)) else f" {longer}"
    others = counted(len(rivals), "other")
    return f"{name} leads, but cannot be told apart from {others}.{advice} {spent}"


def _cells(choice: Choice) -> list[object]:
    seconds, visits = choice.estimated_seconds, choice.estimated_visits
    low, high = choice.estimated_seconds_low, choice.estimated_seconds_high
    interval = None if low is None else f"over {duration(low)}"
    return [
        *(choice.instance, choice.algorithm, choice.ordering),
        "unknown" if seconds is None else "about " * (not choice.result) + duration(seconds),
        interval if low is None or high is None else f"{duration(low)} to {duration(high)}",
        None if visits is None else amount(visits),
        *(choice.rounds, choice.message or ""),
    ]
