"""The problem model, the search and the estimators. No database, and no files."""

from solver.cursor import Cursor, Node
from solver.errors import InputError, LimitReached, ModelError, SpecError, Unsupported
from solver.estimating import Estimate, estimate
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
from solver.selecting import select
from solver.solving import Improvement, Result, solutions, solve

__all__ = [
    "AllDifferent",
    "Cursor",
    "Domain",
    "Estimate",
    "Expression",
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
