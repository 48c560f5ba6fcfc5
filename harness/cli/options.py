"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from generators import GENERATORS
from harness.cli.completion import names_in, suites
from solver import InputError
from solver.specs import Registry

DEFAULT_DATABASE = Path("results.db")

Database = Annotated[Path, typer.Option("--db", metavar="FILE", help="The results database.")]
CampaignIds = Annotated[list[int], typer.Argument(metavar="ID...", help="From `list campaigns`.")]
Instance = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE", help="A spec, such as queens:n=8.", autocompletion=names_in(GENERATORS)
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Stop after this much CPU time.")
]
SuiteName = Annotated[
    str,
    typer.Argument(metavar="SUITE", help="A TOML file or a built-in name.", autocompletion=suites),
]
Jobs = Annotated[int, typer.Option(min=1, max=256, metavar="N", help="Runs at a time.")]
Label = Annotated[str | None, typer.Option(help="A note to keep with the campaign.")]
Report = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the dashboards here afterwards.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Fresh = Annotated[
    bool, typer.Option("--fresh", help="Start a new campaign even if one is unfinished.")
]


def spec_option(registry: Registry[Any], text: str = "") -> object:
    def require_ours(given: str | list[str] | None) -> str | list[str] | None:
        for spec in [given] if isinstance(given, str) else given or ():
            name = spec.partition(":")[0]
            if not registry.get(name) and _is_outside_solver(name):
                raise InputError("an outside solver needs a suite's limits; use `cspbench run`")
        return given

    advice = f"See `cspbench list {registry.kind}s`. {text}".strip()
    return typer.Option(
        metavar="SPEC", help=advice, autocompletion=names_in(registry), callback=require_ours
    )


def _is_outside_solver(name: str) -> bool:
    from harness.adapters import ADAPTERS

    return name.strip().lower() in (solver.name for solver in ADAPTERS)


Budget = Annotated[
    float | None,
    typer.Option(min=1, metavar="SECONDS", help="Stop repeating doubtful runs after this long."),
]
