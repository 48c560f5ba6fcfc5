"""The constraints of a Golomb ruler, for the generator that states them and for `pac`."""

import math
from collections.abc import Iterator
from itertools import combinations

from solver.model.expression import Expression
from solver.model.problem import Constraint, Problem
from solver.model.relations import DistinctDistances

_KINDS = (
    (2, Expression("lt(%0,%1)"), "order"),
    (3, DistinctDistances([(2, 0, 1, 0), (2, 1, 1, 0), (2, 1, 2, 0)]), "ternary"),
    (4, DistinctDistances([(3, 0, 2, 1), (3, 1, 2, 0), (3, 2, 1, 0)]), "quaternary"),
)
LONGEST_RULER = 100_000


def ruler_constraints(marks: int) -> Iterator[Constraint]:
    for arity, relation, group in _KINDS:
        for scope in combinations(range(marks), arity):
            yield Constraint(relation, scope, group)


def is_ruler(problem: Problem) -> bool:
    """Whether the problem has exactly those constraints, on gapless domains from 0 or above."""
    domains = [variable.domain for variable in problem.variables if len(variable.domain)]
    if not domains or not all(
        d.low >= 0 and d.high <= LONGEST_RULER and d.high - d.low + 1 == len(d) for d in domains
    ):
        return False
    marks = len(problem.variables)
    if len(problem.constraints) != sum(math.comb(marks, arity) for arity, _, _ in _KINDS):
        return False
    pairs = zip(problem.constraints, ruler_constraints(marks), strict=True)
    return all(_definition(given) == _definition(wanted) for given, wanted in pairs)


def _definition(constraint: Constraint) -> object:
    match constraint:
        case Constraint(Expression(text=definition) | DistinctDistances(comparisons=definition)):
            return definition, constraint.scope
    return None
