"""Problems as plain data, and what each kind of constraint means."""

from solver.model import kinds
from solver.model.domain import Domain
from solver.model.expression import Expression
from solver.model.global_constraints import STAR, AllDifferent, ShortTable, Sum
from solver.model.keys import SameKey
from solver.model.objective import Objective
from solver.model.problem import Constraint, Problem, Variable
from solver.model.relations import DistinctDistances, Predicate, Relation, SomeDiffer
from solver.model.table import Table

__all__ = [
    "STAR",
    "AllDifferent",
    "Constraint",
    "DistinctDistances",
    "Domain",
    "Expression",
    "Objective",
    "Predicate",
    "Problem",
    "Relation",
    "SameKey",
    "ShortTable",
    "SomeDiffer",
    "Sum",
    "Table",
    "Variable",
    "kinds",
]
