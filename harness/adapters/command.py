import logging
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_validator

from harness.adapters.base import (
    Call,
    Missing,
    OutsideSolver,
    as_words,
    expanded,
    filled,
    is_program,
    with_files,
)

log = logging.getLogger(__name__)
_OF_THE_CALL = ("goal", "cpu_seconds", "wall_seconds", "memory_mb")
PLACEHOLDERS = ("instance", "proof", "checkout", "python", "seed", "cores", *_OF_THE_CALL)


class Command(OutsideSolver):
    """Any other solver, by its command line."""

    name = "command"
    default_gate = ("nodes", "failures")

    label: str = Field(min_length=1, description="a short name for it")
    run: str = Field(description="a list of arguments, one of which has {instance}")
    counters: str = Field(default="", description="a table of names and regular expressions")
    output: Literal["xcsp3", "flatzinc"] | None = Field(
        default=None, description="xcsp3 or flatzinc; by default, as fits the instance"
    )

    @field_validator("run", mode="before")
    @classmethod
    def _run_as_text(cls, run: Any) -> str:
        if "{instance}" not in (text := as_words(run, "arguments")):
            raise ValueError("one argument must have {instance}, for the instance's file")
        return text

    @field_validator("counters", mode="before")
    @classmethod
    def _counters_as_text(cls, counters: Any) -> str:
        table = _table(counters) if isinstance(counters, str) else counters
        if not isinstance(table, dict):
            raise ValueError("must be a table, as in { nodes = 'nodes: (\\d+)' }")
        for name, pattern in table.items():
            try:
                groups = re.compile(pattern).groups
            except (re.error, TypeError) as error:
                raise ValueError(f"{name} is not a regular expression: {error}") from None
            if groups != 1 or not name or "=" in name:
                raise ValueError(f"{name!r} needs a pattern with one group, such as (\\d+)")
        return as_words([f"{name.lower()}={table[name]}" for name in sorted(table)], "patterns")

    def takes(self, file_format: str) -> bool:
        return True

    def counter_patterns(self) -> Mapping[str, str]:
        return _table(self.counters)

    def speaks_flatzinc(self, call: Call) -> bool:
        if self.output:
            return self.output == "flatzinc"
        return super().speaks_flatzinc(call) or call.instance.endswith(".fzn")

    def program(self, folder: Path) -> list[str]:
        arguments = filled(expanded(self.run), {})
        first = arguments[0]
        if not is_program(first, folder):
            raise Missing(f"algorithm {self.label!r}: there is no program {first!r} to run")
        return arguments

    def command(self, call: Call) -> list[str]:
        values = {name: getattr(call, name) for name in _OF_THE_CALL}
        values |= {"seed": self.seed or 0, "cores": self.cores}
        return with_files(filled(self.program(call.folder), values), call)

    def check_suite(self, folder: Path) -> None:
        super().check_suite(folder)
        words = re.findall(r"(?<!\$)\{(\w+)\}", self.run)
        # Only a warning, since a script in an argument may have braces of its own.
        for word in (word for word in words if word not in PLACEHOLDERS):
            known = ", ".join(PLACEHOLDERS)
            log.warning(
                "%s: {%s} is left as it is; the placeholders are %s", self.label, word, known
            )
        if self.seed is not None and "seed" not in words:
            log.warning(
                "%s: seed=%d changes nothing, since run has no {seed}", self.label, self.seed
            )
        if self.counters and self.gate:
            for name in set(self.gated()) - self.counter_patterns().keys():
                log.warning("%s: gate names %r, which is not among its counters", self.label, name)


def _table(text: str) -> dict[str, str]:
    return {name: pattern for name, _, pattern in (w.partition("=") for w in shlex.split(text))}
