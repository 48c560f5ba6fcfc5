"""Identifies a solver's build: its version, and a hash of the programs that its command names."""

import glob
import hashlib
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Self

_CODE = (".jar", ".py", ".pyz", ".sh", ".bash", ".pl", ".rb", ".js", ".jl", ".lua", ".so", ".msc")
INTERPRETER = re.compile(r"(ba|da|z|k)?sh|python[\d.]*|pypy\d*|perl|ruby|node|julia|lua|Rscript")
# An argument may hold several paths: a class path, an option's value, or a line of shell.
_SEPARATORS = re.compile(r"""[\s:;=&|<>()'"]+""")


class Build(NamedTuple):
    name: str
    # Each file's size and time of change, which tell cheaply that the name still holds.
    stamps: dict[Path, tuple[int, int] | None]
    # What {checkout} stands for.
    checkout: Path | None = None

    @classmethod
    def of(cls, version: str | None, parts: Sequence[Path]) -> Self:
        stamps, digest = {part: _stamp(part) for part in parts}, hashlib.sha256()
        for part in stamps:
            if os.access(part, os.R_OK):
                with part.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
        return cls(" ".join(filter(None, (version, digest.hexdigest()[:12]))), stamps)

    def is_current(self) -> bool:
        return all(_stamp(part) == stamp for part, stamp in self.stamps.items())


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_ctime_ns


def programs_in(arguments: Sequence[str], folder: Path) -> list[Path]:
    """Programs, jars and scripts. Other files are left out, since a log changes with each run."""
    found, wants_script, folder = list[Path](), False, folder.absolute()
    for previous, word in pairwise(["", *_words(arguments, folder)]):
        path = folder / word
        if previous == "cd":
            folder = path
        elif previous == "-m" and wants_script:
            module = folder.joinpath(word.partition(".")[0])
            found += [*sorted(module.rglob("*.py")), *folder.glob(f"{glob.escape(module.name)}.py")]
        elif os.path.isfile(path):  # noqa: PTH113
            if wants_script or path.suffix.lower() in _CODE or os.access(path, os.X_OK):
                found.append(path)
            wants_script = False
        elif path.name == "*":
            found += sorted(path.parent.glob("*.jar"))
        elif os.sep not in word and (program := shutil.which(word)):
            found.append(Path(program))
        # After -c or -m, no file is the interpreter's script.
        is_interpreter = bool(INTERPRETER.fullmatch(path.name))
        wants_script = is_interpreter or (wants_script and previous not in ("-c", "-m"))
    return found


def _words(arguments: Sequence[str], folder: Path) -> Iterator[str]:
    for argument in arguments:
        if os.path.isfile(folder / argument):  # noqa: PTH113
            yield argument
        else:
            yield from filter(None, _SEPARATORS.split(argument))
