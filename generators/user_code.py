"""Loads a function from a user's Python file, for the specs named `python`.

Workers get the file's text with their task, so that every run of a campaign uses the same code.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from pydantic import ConfigDict, Field, model_validator

from generators.base import FilePath, InstanceSpec
from generators.blaming import blaming
from generators.text_files import locate, read_text
from solver import Problem, SpecError
from solver.specs import Spec
from solver.specs.spelling import nearest

_provided: dict[str, str] = {}


@contextmanager
def providing(sources: Mapping[str, str]) -> Iterator[None]:
    """Within this, these texts stand for the files with these paths."""
    _provided.update(sources)
    try:
        yield
    finally:
        _provided.clear()


class UserCode(Spec):
    """Any further keys are passed to the function as keyword arguments."""

    model_config = ConfigDict(extra="allow")
    name = "python"
    suffixes = (".py",)

    file: FilePath = Field(description="a Python file")
    function: str = Field(description="in that file; it also gets any further keys")

    @model_validator(mode="before")
    @classmethod
    def _type_further_keys(cls, settings: dict[str, Any]) -> dict[str, Any]:
        return {k: v if k in cls.model_fields else _typed(k, v) for k, v in settings.items()}

    def source(self, folder: Path = Path()) -> str:
        if self.file in _provided:
            return _provided[self.file]
        return read_text(locate(self.file, folder))

    def load(self, folder: Path = Path()) -> Callable[..., Any]:
        module = load_module(self.file, self.source(folder), folder)
        if not callable(function := getattr(module, self.function, None)):
            known = [name for name, value in vars(module).items() if callable(value)]
            raise SpecError(
                f"{self.file} has no function {self.function!r}; {nearest(self.function, known)}"
            )
        return partial(function, **self.arguments_for(function))

    def arguments_for(self, function: Callable[..., Any]) -> dict[str, Any]:
        return self.model_extra or {}


class UserGenerator(UserCode, InstanceSpec):
    """Your own generator: a function that returns a solver.Problem."""

    may_have_objective = True
    model_config = UserCode.model_config
    path_keys = ()

    def generate(self, folder: Path) -> Problem:
        with blaming(self.file):
            problem = self.load(folder)()
        if not isinstance(problem, Problem):
            raise SpecError(f"{self.function} must return a solver.Problem, not {problem!r}")
        return problem


def _typed(key: str, value: Any) -> Any:
    """As the canonical spelling would be read back, so that a worker sees what the suite meant."""
    if not isinstance(value, str | int | float):
        raise ValueError(f"{key} must be a number, true or false, or text")
    if isinstance(value, str):
        if value.lower() in ("true", "false"):
            return value.lower() == "true"
        for kind in (int, float):
            try:
                return _typed(key, kind(value)) if any(map(str.isdigit, value)) else value
            except ValueError:
                continue
    return (
        int(value)
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e16
        else value
    )


@cache
def load_module(file: str, source: str, folder: Path) -> ModuleType:
    module = ModuleType(f"cspbench_user_{len(sys.modules)}")
    module.__file__ = str(folder / file)
    sys.modules[module.__name__] = module
    with blaming(file):
        exec(compile(source, file, "exec"), vars(module))
    return module
