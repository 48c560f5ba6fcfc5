"""A campaign's figures and tables, as files for a paper."""

import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reports import standings
from reports.paper import tables
from reports.source import Row, query

# In every file, so that we replace none but our own.
SIGNATURE = "Written by cspbench paper"


class Refusal(Exception):
    """The message says why there can be no paper."""


class Written(NamedTuple):
    files: list[Path]
    notes: list[str]


def write_paper(
    database: sqlite3.Connection, campaign: Row, folder: Path, pair: Sequence[str] = ()
) -> Written:
    """`pair` names the two sides of the scatter plot, which are otherwise the two best."""
    from reports.paper import figures

    rows = query(database, standings.STANDINGS.format(id=campaign["campaign_id"])).rows
    searches = standings.searches_of(rows)
    if not (cohorts := standings.cohorts_of(searches)):
        raise Refusal(f"campaign {campaign['campaign_id']} has no search to show")
    cohort = cohorts[0]
    ranked = [row["configuration"] for row in standings.ranking(cohort)]
    if unknown := [name for name in pair if name not in ranked]:
        raise Refusal(f"{unknown[0]!r} is not among the configurations: {', '.join(ranked)}")
    sides = [*pair, *(name for name in ranked if name not in pair)][:2]
    drawn = figures.draw(cohort, ranked, sides, campaign["cpu_limit_seconds"], SIGNATURE)
    texts = tables.write(cohort, [name for name in drawn if name.endswith(".pdf")])
    contents = drawn | {name: f"% {SIGNATURE}\n{text}\n".encode() for name, text in texts.items()}
    notes = [f"Campaign {campaign['campaign_id']}, {campaign['suite']}: {cohort.title()}."]
    if left_out := len(rows) - len(cohort.searches) * len(ranked):
        notes.append(
            f"{left_out:,} results are left out, since not all of these ran their instances."
        )
    if not campaign["finished_at"]:
        notes.append("The campaign is unfinished.")
    return Written(_save(contents, folder), notes)


def _is_ours(path: Path) -> bool:
    return path.is_file() and SIGNATURE.encode() in path.read_bytes()


def _save(contents: dict[str, bytes], folder: Path) -> list[Path]:
    for path in (folder / name for name in contents):
        if path.exists() and not _is_ours(path):
            raise Refusal(f"{path}: not written by cspbench, so it was left alone")
    folder.mkdir(parents=True, exist_ok=True)
    # These are of another campaign, if this one has none.
    for name in {"optimisation.tex", "scatter.pdf", "scatter.svg"} - contents.keys():
        if _is_ours(folder / name):
            (folder / name).unlink()
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in contents]
