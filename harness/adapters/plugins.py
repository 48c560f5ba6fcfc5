"""The adapters and metrics that a user's Python files define."""

import inspect
from collections.abc import Iterator, Mapping
from pathlib import Path

from generators.user_code import load_module
from harness.adapters import ADAPTERS, OutsideSolver
from harness.metrics import OWN_COUNTS, Metric
from solver import SpecError
from solver.algorithms import ALGORITHMS, Searcher
from solver.specs import Registry

AnySolver = Searcher | OutsideSolver


class Plugins:
    """`sources` has each file's text by its path. With none, this knows the built-in solvers."""

    def __init__(self, sources: Mapping[str, str], folder: Path = Path()) -> None:
        self.sources = dict(sources)
        self.solvers = Registry[AnySolver]("algorithm", *ALGORITHMS, *ADAPTERS)
        self.metrics: dict[str, Metric] = {}
        for file, text in sources.items():
            if not (defined := list(_definitions(file, text, folder))):
                raise SpecError(f"{file} defines no Metric, and no Adapter with a name")
            for definition in defined:
                self._add(definition, file)

    def outside_solver(self, spec: str) -> OutsideSolver:
        solver = self.solvers.parse(spec)
        assert isinstance(solver, OutsideSolver)
        return solver

    def _add(self, definition: type[OutsideSolver] | Metric, file: str) -> None:
        name = definition.name
        if isinstance(definition, Metric):
            if name in (*self.metrics, *OWN_COUNTS):
                raise SpecError(f"{file}: there is a metric named {name!r} already")
            self.metrics[name] = definition
            return
        if self.solvers.get(name) or not (name.isidentifier() and name.islower()):
            raise SpecError(f"{file}: an adapter needs a new name in lower case, not {name!r}")
        if inspect.isabstract(definition):
            lacking = ", ".join(sorted(definition.__abstractmethods__))
            raise SpecError(f"{file}: {definition.__name__} must define {lacking}")
        self.solvers.register(definition)


def _definitions(file: str, text: str, folder: Path) -> Iterator[type[OutsideSolver] | Metric]:
    module = load_module(file, text, folder)
    for value in vars(module).values():
        is_adapter = inspect.isclass(value) and issubclass(value, OutsideSolver)
        is_own = is_adapter and value.__module__ == module.__name__ and "name" in vars(value)
        if is_own or isinstance(value, Metric):
            yield value
