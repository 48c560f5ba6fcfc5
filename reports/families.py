"""Groups instances: generated ones by their generator, and files by their folder or their name."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

from reports.source import Row

_PATH = re.compile(r'[:,](?:file|path|model)=(?:"((?:[^"]|"")*)"|([^,]*))')
_ONLY_FILES = re.compile(
    r'(?!colouring:|logistics:)\w+:(?:,?(?:file|path|model|data|sense)=(?:"(?:[^"]|"")*"|[^,]*))+'
)
_START_OF_NAME = re.compile(r"[^\W\d_]+(?:_[^\W\d_]{2,}(?=[\W_]|$))*|[^\W_]+")


def families_of(searches: Iterable[Row]) -> dict[str, str]:
    """By problem. Folders say nothing if all the files share one, or if each has its own."""
    rows = {row["problem"]: row for row in searches}
    generators = {problem: row["generator"] for problem, row in rows.items()}
    paths = {
        problem: PurePosixPath(found[2] or found[1].replace('""', '"'))
        for problem, row in rows.items()
        if row["is_file"] and (found := _PATH.search(problem))
    }
    # An imported table may have only its names for them.
    for problem in (problem for problem, kind in generators.items() if kind == "imported"):
        found = _PATH.search(problem)
        paths[problem] = PurePosixPath(found[2] or found[1] if found else problem)
    folders = {path.parent for path in paths.values()}
    names = _short_names(folders) if 1 < len(folders) < len(paths) else {}
    return generators | {
        problem: names.get(path.parent) or _start_of(path.name) for problem, path in paths.items()
    }


def _short_names(folders: set[PurePosixPath]) -> dict[PurePosixPath, str]:
    """With as many of their last parts as it takes to tell them apart."""
    length = 1
    while len({folder.parts[-length:] for folder in folders}) < len(folders):
        length += 1
    return {folder: "/".join(folder.parts[-length:]) for folder in folders}


def _start_of(name: str) -> str:
    found = _START_OF_NAME.search(name)
    return found[0] if found else name


def short_name(problem: str) -> str:
    """A file by its folder and name, where the whole spec would not fit."""
    if not _ONLY_FILES.fullmatch(problem):
        return problem
    rest = re.sub(r"^\w+:(file|path|model)=|,sense=\w+$", "", problem)
    return re.sub(r"[^,=]*/([^/,]+/[^/,]+)", r"\1", rest)


def short_names(problems: Iterable[str]) -> dict[str, str]:
    """Of those that have one."""
    return {problem: short for problem in problems if (short := short_name(problem)) != problem}
