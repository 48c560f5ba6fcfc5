"""Gives a judgement to the user: on the terminal, in files, and as an exit code."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.options import DEFAULT_DATABASE
from solver import InputError

if TYPE_CHECKING:
    from harness.verdicts.judgements import Judgement

Junit = Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML here.")]
Markdown = Annotated[Path | None, typer.Option(metavar="FILE", help="Write Markdown here.")]


def require_files(*paths: Path | None) -> None:
    """Before the night's work, rather than after it."""
    for path in filter(None, paths):
        if path.is_dir() or any(parent.is_file() for parent in path.parents):
            raise InputError(f"{path}: cannot be written as a file")


def with_bisect(judgement: "Judgement", suite: str, database: Path) -> "Judgement":
    good, bad = judgement.good_commit, judgement.commit
    if judgement.colour != "red" or not good or not bad or good == bad:
        return judgement
    where = ["--db", str(database)] * (database != DEFAULT_DATABASE)
    return judgement._replace(bisect=shlex.join(["cspbench", "bisect", suite, good, bad, *where]))


def announce(
    judgement: "Judgement", as_json: bool, junit: Path | None, markdown: Path | None
) -> int:
    """If one output cannot be written, the others still are."""
    from harness.verdicts import formats

    failures = []
    for path, write in ((junit, formats.as_junit), (markdown, formats.as_markdown)):
        try:
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(write(judgement), encoding="utf-8")
        except OSError as error:
            failures.append(f"{path}: {error.strerror}")
    print((formats.as_json if as_json else formats.as_text)(judgement), flush=True)
    if failures:
        raise InputError("; ".join(failures))
    return int(judgement.colour == "red")
