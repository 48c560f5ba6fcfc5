"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_DATABASE = Path("results.db")
# SQLite cannot be asked about a larger integer.
MAX_ID = 2**63 - 1

Database = Annotated[Path, typer.Option("--db", metavar="FILE", help="The results database.")]
Instance = Annotated[str, typer.Argument(metavar="INSTANCE", help="A spec, such as queens:n=8.")]
Algorithm = Annotated[str, typer.Option(metavar="SPEC", help="See `cspbench list algorithms`.")]
Ordering = Annotated[str, typer.Option(metavar="SPEC", help="See `cspbench list orderings`.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Stop after this much CPU time.")
]
SuiteName = Annotated[str, typer.Argument(metavar="SUITE", help="A TOML file or a built-in name.")]
Jobs = Annotated[int, typer.Option(min=1, max=256, metavar="N", help="Runs at a time.")]
Label = Annotated[str | None, typer.Option(help="A note to keep with the campaign.")]
Report = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the dashboards here afterwards.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Fresh = Annotated[
    bool, typer.Option("--fresh", help="Start a new campaign even if one is unfinished.")
]
