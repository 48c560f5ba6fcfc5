"""`cspbench db`: the commands that work on whole databases."""

import gzip
import sys
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import DEFAULT_DATABASE, CampaignIds, Database
from solver import InputError
from solver.specs.spelling import counted


def merge(
    sources: Annotated[list[Path], typer.Argument(metavar="SOURCE...", help="Other databases.")],
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Copy the campaigns of other databases into this one. Merging twice adds nothing.

    Example: cspbench db merge laptop.db server.db --db all.db
    """
    from harness.campaigns.merging import merge

    for source, (campaigns, runs) in zip(sources, merge(sources, db), strict=True):
        added = f"{counted(campaigns, 'campaign')} and {counted(runs, 'run')}"
        print(f"{source}: added {added} to {db}")


def extract(
    campaigns: CampaignIds,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The new database.")],
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Copy some campaigns, with their instances, into a new database.

    Example: cspbench db extract 3 --out paper.db
    """
    from harness.campaigns.extracting import extract

    count, runs = extract(db, campaigns, out)
    print(f"{out} has {counted(count, 'campaign')}, numbered from 1, and {counted(runs, 'run')}")


def files(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    campaign: Annotated[
        int | None, typer.Argument(metavar="ID", help="By default, the latest.")
    ] = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Write out the files of a campaign's instances.

    Example: cspbench db files 1 --out instances
    """
    from harness.campaigns.extracting import write_files

    for spec, path in write_files(db, campaign, out):
        print(path, spec, sep="\t")


def log(
    run: Annotated[int, typer.Argument(metavar="RUN_ID", min=1, max=2**62, help="From `results`.")],
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Print what a run printed: all of it, if its suite said logs = true.

    Example: cspbench db log 12
    """
    from harness.store.database import open_for_reading

    query = "SELECT output, gzipped FROM results LEFT JOIN logs USING (run_id) WHERE run_id = ?"
    with open_for_reading(db) as database:
        if not (row := database.execute(query, [run]).fetchone()):
            raise InputError(f"there is no run {run}; see `run_id` in the view `results`")
    sys.stdout.flush()
    sys.stdout.buffer.write(gzip.decompress(row[1]) if row[1] else (row[0] or "").encode())
