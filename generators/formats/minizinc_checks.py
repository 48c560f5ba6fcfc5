"""Asks MiniZinc whether a model is sound, and whether a solution satisfies it."""

import json
import re
import shutil
import subprocess
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from generators.formats.base import (
    Checked,
    Given,
    NoSolution,
    Unverified,
    WrongSolution,
    as_printed,
)
from generators.formats.dzn import OBJECTIVE, assignments, texts
from solver import Unsupported
from solver.model.objective import TOLERANCE

STANDARD_LIBRARY = ("-G", "std")
# A float solution that fails is wrong only if there is no right one within this share of it.
FLOAT_SLACK = 1e-3
_AS_NUMBER = "cspbench_objective"
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")
Message = dict[str, Any]


def _ask(command: Sequence[str | Path], folder: Path, seconds: float) -> list[Message]:
    """As JSON, so that nothing that a model prints can pass for an answer."""
    try:
        said = subprocess.run(
            [*command, "--json-stream"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        return [{"type": "error", "what": f"no answer in {seconds:g} s"}]
    except OSError as error:
        return [{"type": "error", "what": str(error)}]
    messages = []
    for line in said.stdout.split("\n"):
        try:
            messages += [json.loads(line, strict=False)] if line.startswith('{"type"') else []
        except ValueError:
            continue
    if said.returncode and not _first(messages, "error"):
        lines = [line for line in said.stderr.splitlines() if line and "Warning" not in line]
        messages.append({"type": "error", "what": (*lines, "minizinc failed")[0][:300]})
    return messages


def _first(messages: list[Message], kind: str) -> Message:
    return next((message for message in messages if message["type"] == kind), {})


def _error_in(messages: list[Message]) -> str | None:
    if not (error := _first(messages, "error")):
        return None
    where = error.get("location")
    place = f" in {Path(where['filename']).name}, line {where['firstLine']}" if where else ""
    cycle = " includes ".join(Path(file).name for file in error.get("cycle", ()))
    cause = " ".join(error.get("message", cycle).split())[:300]
    return f"{error.get('what', 'error')}{place}{cause and ': '}{cause}"


def first_error(command: Sequence[str], folder: Path) -> str | None:
    return _error_in(_ask([*command, "--instance-check-only"], folder, 600))


class ModelChecker:
    """The standard library judges, so that no solver's own constraints vouch for its answers."""

    def __init__(self, given: Given, is_random: bool, is_reflective: bool) -> None:
        self._given, self._is_random, self._is_reflective = given, is_random, is_reflective
        # What the latest check that failed found to be false.
        self._broken = "the model"

    def check(self, printed: str) -> Checked:
        values = texts(printed)
        try:
            return self._check(values, is_data=bool(values) or not printed.strip())
        except Unsupported as cause:
            if not printed.strip() or values.keys() == {OBJECTIVE}:
                raise NoSolution from None
            raise Unverified(str(cause), assignments(printed) or as_printed(printed)) from None

    def _check(self, printed: dict[str, str], is_data: bool) -> Checked:
        """Raises Unsupported if MiniZinc cannot tell."""
        if not is_data:
            raise Unsupported("it is not printed as data; give minizinc --output-mode dzn")
        if self._is_random:
            raise Unsupported("the model draws its data at random, so we cannot have the same")
        # What a model traces while it is flattened may look like an assignment too.
        values = {name: printed[name] for name in self._outputs if name in printed}
        claimed = printed.get(OBJECTIVE)
        if (found := self._complete(values, claimed)) is None:
            if self._is_nearly_right(values):
                raise Unsupported("its floats satisfy the model only to within rounding")
            what = f"with the objective {claimed} " if claimed else ""
            raise WrongSolution(f"MiniZinc finds that its solution {what}breaks {self._broken}")
        # MiniZinc finds values for whatever is missing, which shows nothing about the solver.
        if missing := sorted(self._outputs.keys() - values.keys()):
            raise Unsupported(f"it gives no value for {missing[0]}")
        actual = claimed if claimed and _NUMBER.fullmatch(claimed) else found.get(_AS_NUMBER)
        objective = None if actual is None else _number(actual)
        return Checked(assignments(_as_data(values)), objective)

    def _complete(self, values: dict[str, str], objective: str | None) -> dict[str, str] | None:
        """As data, every constraint is simply worked out. None if the solution fails."""
        items = []
        if objective:
            is_float = _NUMBER.fullmatch(objective) and isinstance(_number(objective), float)
            test = (
                _near(OBJECTIVE, objective, TOLERANCE) if is_float else f"{OBJECTIVE} = {objective}"
            )
            items.append(f"constraint {test};")
        if self._interface["method"] != "sat" and not _NUMBER.fullmatch(objective or ""):
            # A Boolean or an enum is printed by name, until it is made a number.
            items.append(f"any: {_AS_NUMBER} :: output = {OBJECTIVE} + 0;")
        if not self._is_reflective:
            return self._solve(items, _as_data(values))
        return self._solve([*(f"constraint '{n}' = {v};" for n, v in values.items()), *items])

    def _is_nearly_right(self, values: dict[str, str]) -> bool:
        floats = {name for name in values if self._outputs[name]["type"] == "float"}
        items = [f"constraint '{n}' = {v};" for n, v in values.items() if n not in floats]
        for name in floats:
            pair = f"'{name}'", values[name]
            own, given = (
                f"array1d({s})" if "dim" in self._outputs[name] else f"[{s}]" for s in pair
            )
            each = _near(f"{own}[i]", f"{given}[i]", FLOAT_SLACK)
            items.append(f"constraint forall(i in 1..length({own}))({each});")
        return bool(floats) and self._solve(items) is not None

    def _solve(self, items: list[str], data: str = "") -> dict[str, str] | None:
        files = [self._given.paths[0].with_name(f"cspbench-check.{s}") for s in ("mzn", "dzn")]
        for file, text in zip(files, ("\n".join(items), data), strict=True):
            file.write_text(text, encoding="utf-8")
        options = ("--allow-multiple-assignments", "--output-objective", "--output-mode", "dzn")
        messages = self._ask(*self._library, *options, *files)
        if _first(messages, "status").get("status") == "UNSATISFIABLE":
            self._broken = self._place_of(messages)
            return None
        if not (solution := _first(messages, "solution")):
            raise Unsupported(f"MiniZinc could not check it: {_error_in(messages) or 'no answer'}")
        return texts(solution["output"].get("dzn", ""))

    def _place_of(self, messages: list[Message]) -> str:
        """Of the constraint that MiniZinc found to be false, if it says."""
        home = self._given.paths[0].parent
        for warning in (m for m in messages if "inconsistency" in m.get("message", "")):
            for where in (frame.get("location", {}) for frame in warning.get("stack", ())):
                file = Path(where.get("filename", ""))
                if file.is_relative_to(home) and not file.name.startswith("cspbench-check"):
                    return f"line {where['firstLine']} of {file.name}"
        return "the model"

    def _ask(self, *options: str | Path) -> list[Message]:
        if not (reader := self._given.reader or [*filter(None, [shutil.which("minizinc")])]):
            raise Unsupported("minizinc is not on PATH")
        command = [*reader, *self._given.paths, *options]
        return _ask(command, self._given.folder, self._given.seconds)

    @cached_property
    def _reading(self) -> tuple[Sequence[str], Message]:
        """Only the solver's own library will do for a model that includes a file of it."""
        for library in (STANDARD_LIBRARY, ()):
            messages = self._ask(*library, "--model-interface-only")
            if interface := _first(messages, "interface"):
                return library, interface
        raise Unsupported(f"MiniZinc could not check it: {_error_in(messages) or 'no answer'}")

    @property
    def _library(self) -> Sequence[str]:
        return self._reading[0]

    @property
    def _interface(self) -> Message:
        return self._reading[1]

    @property
    def _outputs(self) -> dict[str, Message]:
        return dict(self._interface["output"])


def _as_data(values: dict[str, str]) -> str:
    return "".join(f"'{name}' = {value};\n" for name, value in values.items())


def _near(term: str, value: str, share: float) -> str:
    return f"abs({term} - ({value})) <= {share} * max(1.0, abs({value}))"


def _number(text: str) -> float:
    return int(text) if re.fullmatch(r"[+-]?\d+", text) else float(text)
