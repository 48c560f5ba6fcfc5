"""The list of commands."""

from importlib import metadata
from typing import Annotated

import typer

import harness.extensions  # noqa: F401
from harness.cli import (
    campaigns,
    catalogue,
    export,
    init,
    optimize,
    queries,
    searches,
    select,
    verdicts,
)

app = typer.Typer(
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print("cspbench", metadata.version("cspbench"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Benchmarks constraint solvers, and keeps the results in SQLite. Try `cspbench run demo`."""


app.command("init")(init.init)
app.command("run")(campaigns.run)
app.command("rerun")(campaigns.rerun)
app.command("nightly")(verdicts.nightly)
app.command("compare")(verdicts.compare)
app.command("accept")(verdicts.accept)
app.command("import")(verdicts.import_benchmarks)
app.command("generate")(campaigns.generate)
app.command("export")(export.export)
app.command("solve")(searches.solve)
app.command("estimate")(searches.estimate)
app.command("optimize")(optimize.optimize)
app.command("select")(select.select)
app.command("sql")(queries.sql)
app.command("report")(queries.report)
app.command("list")(catalogue.list_names)

database = typer.Typer(
    help="Work on whole databases. Example: cspbench db merge other.db", rich_markup_mode=None
)
database.command("merge")(campaigns.merge)
app.add_typer(database, name="db")
