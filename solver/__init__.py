"""The problem model, the search and the estimators. No database, and no files."""

from importlib import import_module
from typing import TYPE_CHECKING

from solver.cursor import Cursor, Node
from solver.errors import InputError, LimitReached, ModelError, SpecError, Unsupported
from solver.forecasts import Forecast
from solver.model import (
    AllDifferent,
    Domain,
    Expression,
    Objective,
    Predicate,
    Problem,
    Sum,
    Table,
    kinds,
)
from solver.solving import Improvement, Result, solutions, solve

# Loaded on first use, since a plain search needs no estimator.
_DEFERRED = {"Estimate": "estimating", "estimate": "estimating", "select": "selecting"}

if TYPE_CHECKING:
    from solver.estimating import Estimate, estimate
    from solver.selecting import select
else:

    def __getattr__(name: str) -> object:
        if name not in _DEFERRED:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"solver.{_DEFERRED[name]}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *_DEFERRED]


__all__ = [
    "AllDifferent",
    "Cursor",
    "Domain",
    "Estimate",
    "Expression",
    "Forecast",
    "Improvement",
    "InputError",
    "LimitReached",
    "ModelError",
    "Node",
    "Objective",
    "Predicate",
    "Problem",
    "Result",
    "SpecError",
    "Sum",
    "Table",
    "Unsupported",
    "estimate",
    "kinds",
    "select",
    "solutions",
    "solve",
]
