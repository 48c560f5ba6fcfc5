"""`cspbench db`: the commands that work on whole databases."""

import gzip
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.options import DEFAULT_DATABASE, CampaignIds, Database
from harness.cli.tables import Format, write_rows
from solver import InputError
from solver.specs.spelling import counted

if TYPE_CHECKING:
    from sqlalchemy import Connection

DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would go; change nothing.")]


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


def drop(campaigns: CampaignIds, db: Database = DEFAULT_DATABASE, dry_run: DryRun = False) -> None:
    """Delete campaigns, and give the room back.

    Their numbers are not used again.

    Example: cspbench db drop 7 8 --dry-run
    """
    from harness.campaigns.pruning import opened
    from harness.store.queries import require_campaigns
    from migrations.engine import driver_of

    with _saying_the_size(db, dry_run), opened(db, dry_run) as connection:
        require_campaigns(driver_of(connection), campaigns)
        _delete(connection, set(campaigns), dry_run, changes_history=True)


def prune(
    keep_days: Annotated[
        float, typer.Option(metavar="N", min=0, help="Keep all that are younger.")
    ],
    db: Database = DEFAULT_DATABASE,
    dry_run: DryRun = False,
) -> None:
    """Delete the old campaigns that no verdict or later campaign needs.

    Example: cspbench db prune --keep-days 90 --dry-run
    """
    from harness.campaigns.pruning import opened, prunable

    if math.isnan(keep_days):
        raise InputError("--keep-days must be a number")
    with _saying_the_size(db, dry_run), opened(db, dry_run) as connection:
        _delete(connection, set(prunable(connection, keep_days)), dry_run, changes_history=False)


def _delete(
    connection: "Connection", numbers: set[int], is_dry: bool, changes_history: bool
) -> None:
    from harness.campaigns.pruning import delete
    from harness.cli.queries import CAMPAIGNS
    from migrations.engine import driver_of

    if not numbers:
        print("Nothing to delete: each campaign is younger, or is still needed.")
        return
    cursor = driver_of(connection).execute(CAMPAIGNS)
    columns, rows = [c[0] for c in cursor.description], [row for row in cursor if row[0] in numbers]
    print(f"{'Would delete' if is_dry else 'Deleting'} {counted(len(numbers), 'campaign')}:")
    write_rows(columns, rows, Format.TABLE, sys.stdout)
    sys.stdout.flush()
    if not is_dry:
        delete(connection, numbers, changes_history)


@contextmanager
def _saying_the_size(db: Path, is_dry: bool) -> Iterator[None]:
    before = db.stat().st_size if db.is_file() else 0
    yield
    if not is_dry:
        print(f"{db} has {db.stat().st_size / 2**20:,.1f} MB, from {before / 2**20:,.1f}")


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
