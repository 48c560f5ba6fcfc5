"""An outside solver, which gets an XCSP3 file and answers in the competition's format."""

import logging
import os
import re
import shlex
import shutil
import sys
from pathlib import Path
from typing import Any, NoReturn

from pydantic import Field, field_validator

from generators.text_files import expand_variables
from solver import ModelError, Problem, SpecError
from solver.algorithms import AlgorithmSpec
from solver.kernel.relations.relation import Relation
from solver.kernel.state import State

log = logging.getLogger(__name__)
PLACEHOLDERS = ("instance", "python", "cpu_seconds", "wall_seconds", "memory_mb")
# What the database has for the ordering of an outside solver.
OWN_ORDERING = "own"


class Command(AlgorithmSpec):
    """An outside solver, in a suite."""

    name = "command"
    whole_lists = ("run",)

    label: str = Field(min_length=1, description="a short name for it")
    run: str = Field(description="a list of arguments, one of which has {instance}")

    @classmethod
    def parameter_names(cls) -> list[str]:
        return [key for key in super().parameter_names() if key != "cbj"]

    @field_validator("run", mode="before")
    @classmethod
    def _one_spelling(cls, run: Any) -> str:
        arguments = shlex.split(run) if isinstance(run, str) else run
        if not isinstance(arguments, list) or not all(isinstance(a, str) for a in arguments):
            raise ValueError("must be a list of arguments in quotes")
        if not any("{instance}" in argument for argument in arguments):
            raise ValueError("one argument must have {instance}, for the XCSP3 file")
        return " ".join(
            a if a and not set(a) & set(" \t\r\n'\"\\") else shlex.quote(a) for a in arguments
        )

    @field_validator("cbj")
    @classmethod
    def _not_ours_to_set(cls, cbj: bool) -> bool:
        if cbj:
            raise ValueError("an outside solver takes its options in run")
        return cbj

    def arguments(self, **values: object) -> list[str]:
        arguments = [expand_variables(argument, strict=False) for argument in shlex.split(self.run)]
        for name, value in (values | {"python": sys.executable}).items():
            arguments = [argument.replace(f"{{{name}}}", str(value)) for argument in arguments]
        return arguments

    def require_program(self, folder: Path) -> None:
        program = self.arguments()[0]
        if not shutil.which(folder.absolute() / program if os.sep in program else program):
            raise SpecError(f"algorithm {self.label!r}: there is no program {program!r} to run")

    def warn_of_unknown_placeholders(self) -> None:
        """Only a warning, since a script in an argument may have braces of its own."""
        for word in re.findall(r"(?<!\$)\{(\w+)\}", self.run):
            if word not in PLACEHOLDERS:
                known = ", ".join(PLACEHOLDERS)
                log.warning(
                    "%s: {%s} is left as it is; the placeholders are %s", self.label, word, known
                )

    def build(self, problem: Problem, state: State, relations: list[Relation]) -> NoReturn:
        raise ModelError("an outside solver needs a suite's limits; use `cspbench run`")
