"""Asks MiniZinc whether a model is sound, and whether a solution satisfies it."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from generators.base import Solution
from generators.xcsp3.solutions import Checked
from harness.adapters.base import Call, output_of
from harness.adapters.protocols import FLATZINC_OBJECTIVE, UNSATISFIABLE, number
from solver import InputError, Unsupported

STANDARD_LIBRARY = ("-G", "std")
_ASSIGNMENT = re.compile(r"^\s*(\w+|'[^']*')\s*=\s*(.*?);\s*$", re.MULTILINE | re.DOTALL)


def first_error(command: Sequence[str], folder: Path) -> str | None:
    said = output_of(*command, "--instance-check-only", "--json-stream", seconds=600, folder=folder)
    if said.returncode == 0:
        return None
    for line in said.stdout.splitlines():
        if line.startswith('{"type": "error"'):
            error = json.loads(line)
            where = error.get("location", {})
            place = (
                f" in {Path(where['filename']).name}, line {where['firstLine']}" if where else ""
            )
            return f"{error['what']}{place}: {' '.join(error['message'].split())[:300]}"
    return (said.stderr.strip() or "minizinc failed").splitlines()[0]


def assignments(printed: str) -> Solution:
    found = {name: " ".join(value.split()) for name, value in _ASSIGNMENT.findall(printed)}
    found.pop("_objective", None)
    return {n: int(v) if re.fullmatch(r"-?\d{1,18}", v) else v for n, v in found.items()}


def check_solution(driver: Sequence[str], printed: str, call: Call) -> Checked:
    """Gives the solution back to the model as data, with its objective as a constraint.

    Raises InputError if it is wrong, and Unsupported if MiniZinc cannot tell.
    """
    if not (solution := assignments(printed)) and printed.strip() and "_objective" not in printed:
        raise Unsupported("it is not printed as data; give minizinc --output-mode dzn")
    data, claim = (Path(call.instance).with_name(f"cspbench-check.{s}") for s in ("dzn", "mzn"))
    data.write_text(FLATZINC_OBJECTIVE.sub("", printed), encoding="utf-8")
    objective = FLATZINC_OBJECTIVE.search(printed)
    claim.write_text(_claim(objective[1]) if objective else "")
    options = (
        *STANDARD_LIBRARY,
        "--allow-multiple-assignments",
        "--output-objective",
        "--output-mode",
        "dzn",
    )
    seconds = max(60, call.wall_seconds)
    said = output_of(
        *driver, *options, *call.files, data, claim, seconds=seconds, folder=call.folder
    )
    if f"====={UNSATISFIABLE}=====" in said.stdout:
        what = f"with the objective {objective[1]} " if objective else ""
        raise InputError(f"MiniZinc finds that its solution {what}does not satisfy the model")
    if "-" * 10 not in said.stdout:
        errors = [line for line in said.stderr.splitlines() if line and "Warning" not in line]
        raise Unsupported(f"MiniZinc could not check it: {(*errors, 'no answer')[0]}")
    # MiniZinc finds values for whatever is missing, which shows nothing about the solver.
    if missing := sorted(assignments(said.stdout).keys() - solution.keys()):
        raise Unsupported(f"it gives no value for {missing[0]}")
    actual = None if objective else FLATZINC_OBJECTIVE.search(said.stdout)
    return Checked(solution, number(actual[1]) if actual else None)


def _claim(objective: str) -> str:
    if re.fullmatch(r"[+-]?\d+", objective):
        return f"constraint _objective = {objective};"
    return f"constraint abs(_objective - ({objective})) <= 1e-6 * max(1.0, abs({objective}));"
