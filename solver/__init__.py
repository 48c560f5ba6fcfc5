"""The problem model, the search and the estimators. No database, and no files."""

from solver.cursor import Cursor, Node
from solver.errors import InputError, LimitReached, ModelError, SpecError, Unsupported
from solver.estimating import Estimate, estimate
from solver.model import AllDifferent, Domain, Expression, Predicate, Problem, Sum, Table
from solver.selecting import select
from solver.solving import Result, solutions, solve

__all__ = [
    "AllDifferent",
    "Cursor",
    "Domain",
    "Estimate",
    "Expression",
    "InputError",
    "LimitReached",
    "ModelError",
    "Node",
    "Predicate",
    "Problem",
    "Result",
    "SpecError",
    "Sum",
    "Table",
    "Unsupported",
    "estimate",
    "select",
    "solutions",
    "solve",
]
