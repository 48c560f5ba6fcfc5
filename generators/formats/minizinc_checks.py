"""Asks MiniZinc whether a model is sound, and whether a solution satisfies it."""

import json
import re
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import starmap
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
_BLANK = re.compile(r"""(?<![\w'"])_(?![\w'"])""")
Message = dict[str, Any]


def _ask(command: Sequence[str | Path], folder: Path, seconds: float | None) -> list[Message]:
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


def error_of(command: Sequence[str | Path], folder: Path, seconds: float | None) -> str | None:
    return _error_in(_ask(command, folder, seconds))


def first_error(command: Sequence[str], folder: Path) -> str | None:
    return error_of([*command, "--instance-check-only"], folder, 600)


class ModelChecker:
    """The standard library judges, so that no solver's own constraints vouch for its answers."""

    def __init__(self, given: Given, is_random: bool, is_reflective: bool) -> None:
        self._given, self._is_random, self._is_reflective = given, is_random, is_reflective
        # What the latest check that failed found to be false.
        self._broken = "the model"

    def check(self, printed: str) -> Checked:
        # MiniZinc would fill in a blank by itself.
        values = {name: text for name, text in texts(printed).items() if not _BLANK.search(text)}
        try:
            is_bare = self._outputs and self._outputs.keys().isdisjoint(values)
            # Only a model's own output item can show a solution in other words.
            if is_bare and not self._interface.get("has_output_item"):
                raise NoSolution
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
        actual = found.get(_AS_NUMBER)
        objective = None if actual is None else _number(actual)
        # It would also choose the best values for what is not printed.
        is_in_doubt = actual is not None and not claimed
        if is_in_doubt and self._fit(values, [f"constraint {OBJECTIVE} != {actual};"]) is not None:
            raise Unsupported("its objective does not follow from what it prints")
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
        if self._interface["method"] != "sat":
            # A Boolean or an enum is printed by name, until it is made a number.
            items.append(f"any: {_AS_NUMBER} :: output = {OBJECTIVE} + 0;")
        return self._fit(values, items)

    def _fit(self, values: dict[str, str], items: list[str]) -> dict[str, str] | None:
        if not self._is_reflective:
            # An array may have other indices than the model's, or the wrong length.
            with suppress(Unsupported):
                return self._solve(items, _as_data(values))
        return self._solve([*starmap(self._equation, values.items()), *items])

    def _equation(self, name: str, value: str) -> str:
        if "dim" not in self._outputs[name]:
            return f"constraint '{name}' = {value};"
        own, given = f"array1d('{name}')", f"array1d({value})"
        return (
            f"constraint if length({own}) = length({given}) then {own} = {given} else false endif;"
        )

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

    @cached_property
    def _outputs(self) -> dict[str, Message]:
        return dict(self._interface["output"])


def _as_data(values: dict[str, str]) -> str:
    return "".join(f"'{name}' = {value};\n" for name, value in values.items())


def _near(term: str, value: str, share: float) -> str:
    return f"abs({term} - ({value})) <= {share} * max(1.0, abs({value}))"


def _number(text: str) -> float:
    return int(text) if re.fullmatch(r"[+-]?\d+", text) else float(text)
