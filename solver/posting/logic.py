"""Posts tests: under a condition, or as equal to a literal.

Every variable that is added is a function of the others, so the number of solutions stays the same.
"""

from collections.abc import Hashable

from solver.kernel.cp.atoms import FALSE, TRUE, atom, negated, value_in, view_in
from solver.model.forms import Form
from solver.posting.comparing import number, plus, single
from solver.posting.sums import Sums
from solver.posting.tests import Comparison, Junction, Test, exclude_each_other, opposite


class Logic(Sums):
    def __init__(self) -> None:
        super().__init__()
        self._literals: dict[Test, int] = {}
        # What each variable that was added stands for, so that it is added only once.
        self.standing_for: dict[Hashable, int] = {}

    def require(self, test: Test, condition: int = TRUE) -> None:
        if condition == FALSE:
            return
        if isinstance(test, int):
            self.add_clause([negated(condition), test])
        elif isinstance(test, Comparison):
            self._require_comparison(test, condition)
        elif test.needs_all:
            for part in test.parts:
                self.require(part, condition)
        else:
            self._require_any(test, condition)

    def _require_comparison(self, test: Comparison, condition: int) -> None:
        if test.operator == "eq":
            self.post_equal(test.terms, test.limit, condition)
        elif test.operator == "ne":
            if any(x & 1 for x, _ in test.terms):
                self.require(
                    opposite(self.has_value(self.variable(Form(dict(test.terms))), test.limit)),
                    condition,
                )
            else:
                self.post_unequal(test, condition)
        elif (clause := self._as_clause(test)) is not None:
            self.add_clause([negated(condition), *clause])
        else:
            self.post_at_most(test.terms, test.limit, condition)

    def _as_clause(self, test: Comparison) -> list[int] | None:
        """Where each term has two values, and any one at its least is enough."""
        if not all(x & 1 or (self.span(x) == 2 and self.is_packable(x)) for x, _ in test.terms):
            return None
        if not 0 < self.extent(test.terms)[1] - test.limit <= min(abs(a) for _, a in test.terms):
            return None
        views = ((x, a > 0) for x, a in test.terms)
        return [
            x ^ 2 * up if x & 1 else atom(2 * (x + up), self.low[x + up] + 1) for x, up in views
        ]

    def _require_any(self, test: Junction, condition: int) -> None:
        one, other, *more = sorted(test.parts, key=lambda part: not isinstance(part, int))
        if condition == TRUE and not more and isinstance(one, int):
            self.require(other, negated(one))
        elif condition == TRUE and not more and exclude_each_other(one, other):
            if one not in self._literals or other not in self._literals:
                self._put_in_order(one, other)
            else:
                self.add_clause([self._literals[one], self._literals[other]])
        else:
            self.add_clause([negated(condition), *map(self.literal, test.parts)])

    def _put_in_order(self, one: Test, other: Test) -> None:
        if one in self._literals:
            one, other = other, one
        is_other = self._literals[other] if other in self._literals else self._new_literal(other)
        self.require(other, is_other)
        self.require(one, negated(is_other))
        self._literals[one] = negated(is_other)

    def _new_literal(self, test: Test) -> int:
        self._literals[test] = atom(2 * self.new_variable(0, 1), 1)
        return self._literals[test]

    def literal(self, test: Test) -> int:
        if isinstance(test, int):
            return test
        if test in self._literals:
            return self._literals[test]
        if (contrary := opposite(test)) in self._literals:
            return negated(self._literals[contrary])
        # It is false at first, so "equal" is the better way round.
        if isinstance(test, Comparison) and test.operator == "ne":
            return negated(self.literal(contrary))
        literal = self._new_literal(test)
        self.require(test, literal)
        self.require(contrary, negated(literal))
        return literal

    def equate(self, one: Test, other: Test) -> None:
        if isinstance(other, int):
            one, other = other, one
        literal = self.literal(one)
        self.require(other, literal)
        self.require(opposite(other), negated(literal))
        if not isinstance(other, int):
            self._literals.setdefault(other, literal)

    def counted(self, test: Test) -> Form:
        """1 where the test holds, and otherwise 0."""
        literal = self.literal(test)
        if literal in (TRUE, FALSE):
            return number(int(literal == TRUE))
        if literal & 1:
            return Form({literal ^ 2: -1}, 1) if literal & 2 else Form({literal: 1})
        x, bound = view_in(literal), value_in(literal)
        if self.bounds(x) == (bound - 1, bound):
            return plus(single(x), number(1 - bound))
        if x & 1:
            return plus(number(1), self.counted(negated(literal)), -1)
        return single(self._bit_for(literal))

    def _bit_for(self, literal: int) -> int:
        if literal not in self.standing_for:
            self.standing_for[literal] = bit = self.new_variable(0, 1)
            self.equate(atom(2 * bit, 1), literal)
        return self.standing_for[literal]

    def variable(self, form: Form) -> int:
        if not form.coefficients:
            return self.constant(form.constant)
        terms, constant = self.open_terms(form)
        if not terms:
            return self.constant(constant)
        if len(terms) == 1 and terms[0][1] == 1 and not constant:
            return self._bit_for(terms[0][0]) if terms[0][0] & 1 else terms[0][0]
        if (key := (*terms, constant)) not in self.standing_for:
            self.standing_for[key] = self.copy_of(form)
        return self.standing_for[key]

    def copy_of(self, form: Form) -> int:
        x = self.new_variable(self.least_of(form), self.range_of(form)[1])
        self.require(self.is_equal(plus(single(x), form, -1)))
        return x

    def shifted(self, form: Form) -> tuple[int, int]:
        """A variable, and what to add to it."""
        terms, constant = self.open_terms(form)
        if len(terms) == 1 and terms[0][1] == 1:
            return self.variable(Form(dict(terms))), constant
        return self.variable(form), 0

    def view(self, form: Form) -> int:
        terms, constant = self.open_terms(form)
        is_negation = len(terms) == 1 and terms[0][1] == -1 and not constant and not terms[0][0] & 1
        return terms[0][0] + 1 if is_negation else self.variable(form)

    def distinct_variables(self, forms: list[Form]) -> list[int]:
        """With a copy for each that is repeated."""
        scope: dict[int, None] = {}
        for x in map(self.variable, forms):
            scope[self.copy_of(single(x)) if x in scope else x] = None
        return list(scope)
