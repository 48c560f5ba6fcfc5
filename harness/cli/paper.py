"""`cspbench paper`."""

import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import DEFAULT_DATABASE, Database
from harness.errors import naming
from solver import InputError


def paper(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    db: Database = DEFAULT_DATABASE,
    campaign: Annotated[
        int | None, typer.Option(metavar="ID", help="By default, the latest.")
    ] = None,
    scatter: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A side of the scatter plot. By default, the best two."),
    ] = None,
    metric: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Such as checks or memory. By default, time; in a sweep, checks."
        ),
    ] = None,
    name: Annotated[
        list[str] | None,
        typer.Option(metavar="OLD=NEW", help="Your own name for a solver or a configuration."),
    ] = None,
) -> None:
    """Write a campaign's figures and tables for a paper.

    The figures are PDF and SVG, and the tables LaTeX.

    Example: cspbench paper --out figures
    """
    from harness.store.database import open_for_reading
    from reports.paper import Refusal, write_paper
    from reports.source import CAMPAIGNS, query

    if not find_spec("matplotlib"):
        raise InputError("the figures need Matplotlib: pip install 'cspbench[paper]'")
    if len(pair := list(dict.fromkeys(scatter or ()))) > 2:
        raise InputError("a scatter plot has two sides; give --scatter at most twice")
    # A spec has = in it, and a name for a paper seldom does.
    names = {old.strip(): new.strip() for old, _, new in (n.rpartition("=") for n in name or ())}
    if "" in (*names, *names.values()):
        raise InputError("--name takes OLD=NEW, as in --name 'cp activity=Ours'")
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: a file, where the paper needs a folder")
    with naming(out), open_for_reading(db) as connection:
        found = [
            c for c in query(connection, CAMPAIGNS).rows if campaign in (None, c["campaign_id"])
        ]
        if not found:
            which = "yet" if campaign is None else campaign
            raise InputError(f"there is no campaign {which}; see the view `campaigns`")
        try:
            written = write_paper(connection, found[0], out, pair, metric, names)
        except Refusal as refusal:
            raise InputError(str(refusal)) from None
    for warning in written.warnings:
        print("Warning:", warning, file=sys.stderr)
    print(*written.notes, *written.files, sep="\n")
