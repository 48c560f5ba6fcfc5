"""Has MiniZinc flatten a model with our library, and turn a solution back into the model's data."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from generators.formats.minizinc_checks import error_of
from solver import Unsupported

FLAGS = ("-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v")


def _program() -> str:
    if not (found := shutil.which("minizinc")):
        raise Unsupported("minizinc is not on PATH; install it, as with `apt install minizinc`")
    return found


@cache
def minizinc_version() -> str:
    """Empty if it is not installed."""
    program = shutil.which("minizinc")
    said = program and subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    return (said or "").partition("\n")[0]


def write_solver(folder: Path, version: str = "0") -> Path:
    """Returns the configuration by which MiniZinc knows us. Our library lies beside it."""
    from generators.formats.flatzinc.whole import LIBRARY

    (library := folder.absolute() / "cspbench").mkdir(parents=True, exist_ok=True)
    for name, text in LIBRARY.items():
        (library / name).write_text(text, encoding="utf-8")
    beside_python = shutil.which("fzn-cspbench", path=Path(sys.executable).parent)
    facts = {"id": "org.cspbench.cspbench", "name": "cspbench", "version": version}
    program = beside_python or shutil.which("fzn-cspbench") or "fzn-cspbench"
    places = {"executable": program, "mznlib": str(library)}
    abilities = {"tags": ["cp", "lcg", "int", "set"], "stdFlags": FLAGS, "supportsFzn": True}
    configuration = folder / "cspbench.msc"
    configuration.write_text(json.dumps(facts | places | abilities, indent=2), encoding="utf-8")
    return configuration


def flatten(paths: Sequence[Path], scratch: Path) -> tuple[str, str]:
    """The FlatZinc, and MiniZinc's notes on how to print a solution of it."""
    flat, notes = scratch / "flat.fzn", scratch / "flat.ozn"
    options: list[str | Path] = ["--solver", write_solver(scratch), "--fzn", flat, "--ozn", notes]
    options += ["--output-mode", "dzn", "--output-objective"]
    command = [_program(), "--compile", *options, *paths]
    said = subprocess.run(command, cwd=scratch, stdin=subprocess.DEVNULL, capture_output=True)
    # Errors come best as JSON, but asking for that at first would make the notes print JSON too.
    if said.returncode:
        raise Unsupported(f"MiniZinc cannot flatten it: {error_of(command, scratch, None)}")
    return flat.read_text("utf-8", "replace"), notes.read_text("utf-8", "replace")


def as_data(printed: str, notes: str) -> str:
    with tempfile.TemporaryDirectory(prefix="cspbench-") as folder:
        (file := Path(folder) / "flat.ozn").write_text(notes, encoding="utf-8")
        said = subprocess.run(
            [_program(), "--ozn-file", file],
            input=f"{printed}\n----------\n",
            capture_output=True,
            errors="replace",
        )
    if said.returncode:
        raise Unsupported(f"MiniZinc cannot print the solution: {said.stderr.strip()[:300]}")
    return said.stdout.rpartition("----------")[0].strip()
