"""The restated problem as it grows: its variables, and the constraints that need no more work."""

import math
from collections.abc import Callable, Sequence

from solver.decomposition.intervals import Interval, interval_of
from solver.model import Domain, Predicate, Problem, Relation
from solver.model.domain import WIDE
from solver.model.forms import Form
from solver.model.problem import AUXILIARY
from solver.model.terms import POSITION, Term, parsed, value_of
from solver.model.whole import Global

# A wide range is searched as digits of this many bits. Larger ones propagate too weakly.
_DIGIT_BITS = 2


class Renumbering:
    """Gives each variable that it meets in a term the next position of a new scope."""

    def __init__(self) -> None:
        self._positions: dict[str, str] = {}

    def __call__(self, term: Term) -> Term:
        known = self._positions
        if not isinstance(term, str):
            return term
        return POSITION.sub(lambda found: known.setdefault(found[1], f"%{len(known)}"), term)

    @property
    def scope(self) -> list[int]:
        return list(map(int, self._positions))


class Variables:
    """In a term, `%7` is the restated problem's variable 7."""

    def __init__(self, layout: dict[str, object]) -> None:
        self.problem, self.group = Problem(layout), ""
        self._ranges: dict[Interval, Domain] = {}

    def add(self, relation: Relation, scope: Sequence[int]) -> None:
        self.problem.add_constraint(relation, scope, self.group)

    def add_expression(self, text: str) -> None:
        local = Renumbering()
        self.add(parsed(local(text)), local.scope)

    def by_definition(self, relation: Relation, terms: Sequence[Term] = ()) -> None:
        """On these terms, or if it is a global constraint, on its own."""
        local = Renumbering()
        holds: Callable[[Sequence[int]], bool]
        if isinstance(relation, Global):
            holds = relation.mapped(local).holds
        else:
            operands = list(map(local, terms))

            def holds(values: Sequence[int]) -> bool:
                return relation.holds([value_of(term, values) or 0 for term in operands])

        self.add(Predicate(lambda *values: holds(values)), local.scope)

    def new_variable(self, domain: Domain, name: str | None = None) -> int:
        name = f"{AUXILIARY}v{len(self.problem.variables)}" if name is None else name
        return self.problem.add_variable(name, domain)

    def new_between(self, low: int, high: int, step: int = 1) -> Form:
        """One variable or, for a wide range, its digits. With a `step` of -1 they count down."""
        if high - low < WIDE:
            return Form({self.new_variable(self._range(low, high)): 1})
        shifts = range(0, (high - low).bit_length(), _DIGIT_BITS)[::-1]
        tops = (min((high - low) >> shift, 2**_DIGIT_BITS - 1) for shift in shifts)
        digits = [self.new_variable(self._range(0, top)) for top in tops]
        offset = Form({digit: 1 << shift for digit, shift in zip(digits, shifts, strict=True)})
        self.add(offset.at_most(high - low), digits)
        return Form.total([(offset, step), (Form({}, low if step > 0 else high), 1)])

    def _range(self, low: int, high: int) -> Domain:
        if (low, high) not in self._ranges:
            self._ranges[low, high] = Domain(range(low, high + 1))
        return self._ranges[low, high]

    def domain(self, variable: int) -> Domain:
        return self.problem.variables[variable].domain

    def bounds(self, term: Term) -> Interval:
        if not isinstance(term, str):
            return term, term
        local = Renumbering()
        root, domains = parsed(local(term)).root, self.problem.domains_of(local.scope)
        return interval_of(root, lambda position: (domains[position].low, domains[position].high))

    def hull(self, terms: Sequence[Term]) -> Interval:
        """Of the bounds of all of them."""
        ends = [end for term in terms for end in self.bounds(term)]
        return min(ends, default=0), max(ends, default=-1)

    def combinations(self, text: str) -> int:
        """Of the values of its variables, counting no further than 40 of them."""
        variables = list(dict.fromkeys(POSITION.findall(text)))
        sizes = (len(self.domain(int(variable))) for variable in variables[:40])
        return math.prod(sizes) * (len(variables) <= 40 or 2**40)
