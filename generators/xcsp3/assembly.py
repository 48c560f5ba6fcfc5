"""Collects constraints on named variables, and makes the problem once all are known."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import product

from generators.xcsp3.declarations import MAX_DISTINCT_VALUES, Declarations
from generators.xcsp3.linear import as_sum
from generators.xcsp3.terms import abstract
from solver import Domain, Expression, Problem, Unsupported
from solver.model import Relation
from solver.model.expression import evaluate, is_truth_value, reach_of
from solver.model.problem import AUXILIARY

MAX_SCOPES = 10_000_000
MAX_LABELS = 2_000_000_000
# Up to this many tuples, an expression is cheap to enumerate and to keep arc consistent.
SMALL_PRODUCT = 20_000


class Assembly:
    def __init__(self, declared: Declarations) -> None:
        self.declared = declared
        # The expression that each auxiliary variable equals, and that expression's variables.
        self.definitions: dict[str, tuple[Expression, list[str]]] = {}
        self._auxiliaries: dict[str, Domain] = {}
        self._standing_for: dict[str, str] = {}
        self._constraints: list[tuple[Relation, Sequence[str], str]] = []
        self._scope_total = self._value_total = 0
        self._range_of = cache(self._values_taken)

    def domain(self, name: str) -> Domain:
        if name in self._auxiliaries:
            return self._auxiliaries[name]
        if name not in self.declared.domains:
            self.declared.expand(name)
            raise Unsupported(f"expected one variable, not {name}")
        return self.declared.domains[name]

    def add(self, relation: Relation, names: Sequence[str], group: str) -> None:
        self._scope_total += len(names) + 1
        if self._scope_total > MAX_SCOPES:
            raise Unsupported(f"the scopes are above the limit of {MAX_SCOPES:,} variables in all")
        relation.validate([self.domain(name) for name in names])
        self._constraints.append((relation, names, group))

    def require(self, term: str, group: str) -> None:
        """Adds the constraint that an expression is true."""
        expression, names = abstract(term)
        is_large = math.prod(len(self.domain(name)) for name in names) > SMALL_PRODUCT
        self.add((is_large and as_sum(expression.root, len(names))) or expression, names, group)

    def variables(self, terms: Sequence[str], group: str) -> list[str]:
        """A different variable for each term. One that is added is a function of the others, so
        the number of solutions stays the same.
        """
        names: dict[str, None] = {}
        for term in terms:
            name = self.variable(term, group)
            names[self._define(term, group) if name in names else name] = None
        return list(names)

    def variable(self, term: str, group: str) -> str:
        if term in self.declared.domains:
            return term
        if term not in self._standing_for:
            self._standing_for[term] = self._define(term, group)
        return self._standing_for[term]

    def _define(self, term: str, group: str) -> str:
        name, (expression, names) = f"{AUXILIARY}v{len(self._auxiliaries)}", abstract(term)
        self._auxiliaries[name] = self._range_of(expression, tuple(map(self.domain, names)))
        self.definitions[name] = expression, names
        self.require(f"eq({term},{name})", group)
        return name

    def _values_taken(self, expression: Expression, domains: tuple[Domain, ...]) -> Domain:
        expression.validate(domains)
        if is_truth_value(expression.root):
            return Domain(range(2))
        if math.prod(map(len, domains)) <= SMALL_PRODUCT:
            tuples = product(*(domain.values.tolist() for domain in domains))
            return Domain(
                {int(v) for t in tuples if (v := evaluate(expression.root, t)) is not None}
            )
        reach = reach_of(expression.root, [domain.reach for domain in domains])
        self._value_total += 2 * reach + 1
        if self._value_total > MAX_DISTINCT_VALUES:
            raise Unsupported(
                f"the expressions are above the limit of {MAX_DISTINCT_VALUES:,} values"
            )
        return Domain(range(-reach, reach + 1))

    def problem(self) -> Problem:
        """As in the format's own tools, a variable in no constraint is not part of the problem."""
        used = {name for _, names, _ in self._constraints for name in names}
        domains = {
            n: d for n, d in (self.declared.domains | self._auxiliaries).items() if n in used
        }
        if sum(map(len, domains.values())) > MAX_LABELS:
            raise Unsupported(f"the variables are above the limit of {MAX_LABELS:,} values in all")
        problem = Problem()
        for name, domain in domains.items():
            problem.add_variable(name, domain)
        for constraint in self._constraints:
            problem.add_constraint(*constraint)
        return problem
