"""Identifies a solver's build: its version, and a hash of the programs that its command names."""

import glob
import hashlib
import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Self

_CODE = (".jar", ".py", ".pyz", ".sh", ".bash", ".pl", ".rb", ".js", ".jl", ".lua", ".so", ".msc")
INTERPRETER = re.compile(r"(ba|da|z|k)?sh|python[\d.]*|pypy\d*|perl|ruby|node|julia|lua|Rscript")
# An argument may hold several paths: a class path, an option's value, or a line of shell.
_SEPARATORS = re.compile(r"""[\s:;=&|<>()'"]+""")
_SYSTEM, _LONGEST_SCRIPT = ("/bin/", "/lib/", "/lib64/", "/usr/bin/", "/usr/lib"), 100_000


class Build(NamedTuple):
    name: str
    # Each file's size and time of change, which tell cheaply that the name still holds.
    stamps: dict[Path, tuple[int, int] | None]
    # What {checkout} stands for.
    checkout: Path | None = None
    # All that the hash covers.
    files: tuple[Path, ...] = ()
    # The name of its proof checker's build, which is no part of the solver's.
    checker: str = ""

    @classmethod
    def of(cls, version: str | None, parts: Sequence[Path], loaded: Sequence[Path] = ()) -> Self:
        """What is only `loaded` has no stamp, since a script may make it as it goes."""
        stamps, digest = {part: _stamp(part) for part in parts}, hashlib.sha256()
        for part in (*stamps, *loaded):
            if os.access(part, os.R_OK):
                with part.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
        name = " ".join(filter(None, (version, digest.hexdigest()[:12])))
        return cls(name, stamps, files=(*stamps, *loaded))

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


def files_like(pattern: str, folder: Path) -> list[Path]:
    """A folder stands for all that is in it, but for what Python caches there as it runs."""
    path, found = os.path.expanduser(pattern), []  # noqa: PTH111
    is_literal = os.path.exists(folder / path)  # noqa: PTH110
    for name in [path] if is_literal else glob.glob(path, root_dir=folder, recursive=True):  # noqa: PTH207
        match = folder.absolute() / name
        inside = glob.glob("**", root_dir=match, recursive=True) if match.is_dir() else [""]  # noqa: PTH207
        found += [match / file for file in inside]
    return sorted({file for file in found if file.is_file() and "__pycache__" not in file.parts})


def loaded_by(parts: Sequence[Path], folder: Path) -> list[Path]:
    """The programs that scripts among these name, and the user's libraries that others load."""
    found = dict.fromkeys(part.resolve() for part in parts)
    waiting, named = list(found), len(found)
    for part in waiting:
        if not str(part).startswith(_SYSTEM):
            for path in _named_in(part, folder) if is_script(part) else _libraries_of(part):
                is_code = path.suffix.lower() in _CODE or ".so." in path.name
                if os.path.isfile(path) and (is_code or os.access(path, os.X_OK)):  # noqa: PTH113
                    waiting += [path.resolve()] * (path.resolve() not in found)
                    found[path.resolve()] = None
    return [path for path in list(found)[named:] if not str(path).startswith(_SYSTEM)]


def is_script(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return b"\0" not in file.read(1024)
    return False


def _named_in(script: Path, folder: Path) -> Iterator[Path]:
    with script.open(errors="replace") as file:
        text = file.read(_LONGEST_SCRIPT).replace("\0", "")
    is_shell = script.suffix == ".sh" or re.match(r"#!.*\b(ba|da|z|k)?sh\b", text)
    for word in dict.fromkeys(_SEPARATORS.split(text)):
        # A variable before a slash most often stands for the script's own folder.
        if is_shell and not INTERPRETER.fullmatch(word) and (program := shutil.which(word)):
            yield Path(program)
        yield from (folder / word, script.parent / re.sub(r"^(.*\}|\$\w+)?/", "", word))
    for module in re.findall(r"^\s*(?:from|import) (\w+)", text, re.MULTILINE):
        yield from (script.parent / f"{module}.py", *sorted((script.parent / module).rglob("*.py")))


def _libraries_of(program: Path) -> list[Path]:
    with suppress(OSError, subprocess.SubprocessError):
        listed = subprocess.run(["ldd", program], capture_output=True, errors="replace", timeout=10)
        return list(map(Path, re.findall(r"=> (/.*) \(0x", listed.stdout)))
    return []


def _words(arguments: Sequence[str], folder: Path) -> Iterator[str]:
    for argument in arguments:
        if os.path.isfile(folder / argument):  # noqa: PTH113
            yield argument
        else:
            yield from filter(None, _SEPARATORS.split(argument))
