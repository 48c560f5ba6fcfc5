"""A MiniZinc instance: its model, its data, and the user's files that the model includes."""

import os
import re
from pathlib import Path

from pydantic import Field

from generators.base import FilePath
from generators.files import MAX_STORED_BYTES, Files, FileSpec, unpacked_name
from generators.text_files import FileError, decode, read_bytes
from solver.model.objective import Sense

# Comments and strings come first, so that a keyword inside one is passed over.
_TOKEN = re.compile(
    r"""%[^\n]* | /\*.*?\*/ | "(?P<string>(?:[^"\\\n]|\\.)*)" | '[^'\n]*'
        | \b(?P<keyword>include|minimi[zs]e|maximi[zs]e)\b""",
    re.VERBOSE | re.DOTALL,
)


class MiniZinc(FileSpec):
    """A MiniZinc model, for outside solvers. The bare path of the model will do."""

    name = "minizinc"
    suffixes = (".mzn",)
    bare_key = "model"
    path_keys = ("model", "data")

    model: FilePath = Field(description="a .mzn file")
    data: FilePath | None = Field(default=None, description="a .dzn or .json file")

    def collect(self, folder: Path) -> Files:
        named = list(map(_absolute, self.paths(folder)))
        contents = {path: read_bytes(path, MAX_STORED_BYTES) for path in named}
        pending, sense = named[:1], None
        for path in pending:
            includes, own_sense = _scan(decode(contents[path], path))
            sense = sense or own_sense
            for include in includes:
                found = _find(include, path, named[0])
                if found and found not in contents:
                    contents[found] = read_bytes(found, MAX_STORED_BYTES)
                    pending.append(found)
        # They keep their places relative to each other, so that each include still leads there.
        root = os.path.commonpath([path.parent for path in contents])
        placed = {unpacked_name(str(p.relative_to(root))): data for p, data in contents.items()}
        return Files(placed, len(set(named)), sense)


def _absolute(path: Path) -> Path:
    # Not resolved, since a link is to be handed on under its own name.
    return path.parent.resolve() / path.name


def _scan(text: str) -> tuple[list[str], Sense | None]:
    includes, sense, previous = [], None, None
    for token in _TOKEN.finditer(text):
        if token["string"] is not None and previous == "include":
            includes.append(token["string"])
        elif token["keyword"] not in (None, "include"):
            sense = _sense(token["keyword"])
        previous = token["keyword"] if token.lastgroup else previous
    return includes, sense


def _sense(keyword: str) -> Sense:
    return "minimize" if keyword.startswith("min") else "maximize"


def _find(include: str, including: Path, model: Path) -> Path | None:
    """None for a file of MiniZinc's library, or of a solver's."""
    if Path(include).is_absolute():
        cause = f"includes {include!r}, which cannot move with it; use a relative path"
        raise FileError(cause, including)
    for folder in (including.parent, model.parent):
        if (folder / include).is_file():
            return Path(os.path.normpath(folder / include))
    return None
