"""The commands that make a campaign of results that exist already."""

import json
import math
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.announcing import Junit, Markdown, announce, require_files
from harness.cli.campaigns import conclude
from harness.cli.options import DEFAULT_DATABASE, AsJson, CampaignIds, Database, Label, Report
from harness.cli.queries import require_report_folder
from solver import InputError
from solver.specs.spelling import MOST_LISTED


def _positive(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"--limit must be a number of seconds above 0, not {seconds:g}")
    return seconds


Limit = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", help="Score as if this had been the limit.", callback=_positive
    ),
]


def combine(
    campaigns: CampaignIds,
    where: Annotated[
        str | None, typer.Option(metavar="SQL", help="A condition on the view `results`.")
    ] = None,
    limit: Limit = None,
    label: Label = None,
    db: Database = DEFAULT_DATABASE,
    report: Report = None,
) -> int:
    """Rank stored runs together, as a new campaign.

    Nothing is run.

    Example: cspbench combine 1 2 --where "solver != 'ace'" --limit 60
    """
    from harness.campaigns.combining import combine

    require_report_folder(report)
    return conclude([combine(db, campaigns, where, limit, label)], db, report)


def import_file(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A CSV of results, or from pytest --benchmark-json."),
    ],
    suite: Annotated[
        str | None,
        typer.Option(help="The name of its history: by default benchmarks, or a CSV file's own."),
    ] = None,
    db: Database = DEFAULT_DATABASE,
    junit: Junit = None,
    markdown: Markdown = None,
    as_json: AsJson = False,
    limit: Limit = None,
) -> int:
    """Store a table of results, or store and judge pytest-benchmark's.

    Example: cspbench import competition.csv --limit 1200
    """
    from harness.campaigns.benchmark_files import read_measurements
    from harness.campaigns.importing_benchmarks import store_measurements
    from harness.store.database import open_for_writing
    from harness.verdicts.judging import judge

    if _is_table(file):
        if junit or markdown:
            raise InputError("a table of results gets no verdicts, so no --junit or --markdown")
        return _import_table(file, suite or file.stem, db, as_json, limit)
    if limit:
        raise InputError("--limit is for a table of results")
    measured = read_measurements(file)
    require_files(junit, markdown)
    with open_for_writing(db) as connection:
        judgement = judge(
            connection, store_measurements(connection, measured, suite or "benchmarks")
        )
    return announce(judgement, as_json, junit, markdown)


def _is_table(file: Path) -> bool:
    """By its ending, or else by how it starts. A pipe can be read only once, so it is JSON."""
    from generators.text_files import read_chunks

    endings = {suffix.lower() for suffix in file.suffixes}
    if endings & {".csv", ".tsv"} or ".json" in endings or not file.is_file():
        return bool(endings & {".csv", ".tsv"})
    start = next(read_chunks(file), b"").lstrip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff")
    return start[:1] not in b"{["


def _import_table(file: Path, suite: str, db: Path, as_json: bool, limit: float | None) -> int:
    from harness.campaigns.importing_results import limit_of, store_results
    from harness.campaigns.result_tables import read_results
    from harness.store.database import open_for_writing
    from harness.store.summaries import summary_of
    from migrations.engine import driver_of

    results = read_results(file)
    scored_at = limit_of(results, limit, file)
    with open_for_writing(db) as connection:
        imported = store_results(connection, results, file, suite, *scored_at)
        summary = summary_of(driver_of(connection), imported.campaign_id)
    if as_json:
        print(
            json.dumps(imported._asdict() | {"statuses": summary.statuses, "notes": summary.notes})
        )
        return int(summary.is_faulty)
    if not imported.is_new:
        print(f"These results were imported before, so nothing is added to {db}.")
    code = conclude([summary], db, None)
    if len(imported.unmatched) > MOST_LISTED:
        print("All the names that match nothing:", *imported.unmatched, sep="\n  ")
    return code
