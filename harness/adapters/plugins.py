"""The adapters, formats and metrics that a user's Python files define."""

import inspect
from collections.abc import Iterator, Mapping
from copy import copy
from pathlib import Path
from typing import Any

from generators import GENERATORS, InstanceSpec
from generators.formats import Format
from generators.user_code import load_module
from harness.adapters import ADAPTERS, OutsideSolver
from harness.adapters.sat import SatAdapter
from harness.metrics import OWN_COUNTS, Metric
from solver import SpecError
from solver.algorithms import ALGORITHMS, Searcher
from solver.specs import Registry

AnySolver = Searcher | OutsideSolver
Definition = type[OutsideSolver] | type[Format] | Metric


class Plugins:
    """`sources` has each file's text by its path. With none, this knows the built-in solvers."""

    def __init__(self, sources: Mapping[str, str], folder: Path = Path()) -> None:
        self.sources = dict(sources)
        self.solvers = Registry[AnySolver]("algorithm", *ALGORITHMS, *ADAPTERS)
        self.instances: Registry[InstanceSpec] = copy(GENERATORS)
        # The text of the file that defines each of the user's formats.
        self.format_sources: dict[str, str] = {}
        self.metrics: dict[str, Metric] = {}
        for file, text in sources.items():
            if not (defined := list(_definitions(file, text, folder))):
                raise SpecError(f"{file} defines no Metric, and no Adapter or Format with a name")
            for definition in defined:
                self._add(definition, file)

    def outside_solver(self, spec: str) -> OutsideSolver:
        solver = self.solvers.parse(spec)
        assert isinstance(solver, OutsideSolver)
        return solver

    def _add(self, definition: Definition, file: str) -> None:
        name = definition.name
        if isinstance(definition, Metric):
            if name in (*self.metrics, *OWN_COUNTS):
                raise SpecError(f"{file}: there is a metric named {name!r} already")
            self.metrics[name] = definition
            return
        is_format = issubclass(definition, Format)
        registry: Registry[Any] = self.instances if is_format else self.solvers
        # Users had adapters of these names before we did.
        is_taken = (owner := registry.get(name)) and SatAdapter not in owner.__bases__
        if is_taken or not (name.isidentifier() and name.islower()):
            kind = "a format" if is_format else "an adapter"
            raise SpecError(f"{file}: {kind} needs a new name in lower case, not {name!r}")
        if inspect.isabstract(definition):
            lacking = ", ".join(sorted(definition.__abstractmethods__))
            raise SpecError(f"{file}: {definition.__name__} must define {lacking}")
        if issubclass(definition, Format):
            _require_sound(definition, file)
            self.format_sources[name] = self.sources[file]
        registry.register(definition)


def _require_sound(definition: type[Format], file: str) -> None:
    if isinstance(definition.suffixes, str) or not all(s[:1] == "." for s in definition.suffixes):
        raise SpecError(f'{file}: suffixes must be a tuple of endings, as in (".col",)')
    if definition.sense not in (None, "minimize", "maximize"):
        raise SpecError(f'{file}: sense must be "minimize" or "maximize", not {definition.sense!r}')


def _definitions(file: str, text: str, folder: Path) -> Iterator[Definition]:
    module = load_module(file, text, folder)
    for value in vars(module).values():
        is_spec = inspect.isclass(value) and issubclass(value, OutsideSolver | Format)
        is_own = is_spec and value.__module__ == module.__name__ and "name" in vars(value)
        if is_own or isinstance(value, Metric):
            yield value
