"""Turns comparisons of linear forms into tests, as simple as the domains let them be."""

import math
from collections.abc import Iterable
from functools import lru_cache

from solver.errors import Unsupported
from solver.kernel.cp.atoms import FALSE, TRUE, atom, negated
from solver.model.forms import Form
from solver.model.terms import Condition
from solver.posting.tables import Tables
from solver.posting.tests import Comparison, Test, all_of, any_of, opposite
from solver.posting.variables import LARGEST_SUM

Terms = Iterable[tuple[int, int]]


# Forms are never changed, and long lists name the same few again and again.
@lru_cache(maxsize=2**16)
def number(value: int) -> Form:
    return Form(None, value)


@lru_cache(maxsize=2**16)
def single(x: int) -> Form:
    """Of any view."""
    return Form({x & ~1: -1 if x & 1 else 1})


def plus(one: Form, other: Form, factor: int = 1) -> Form:
    return Form.total(((one, 1), (other, factor)))


class Comparing(Tables):
    def extent(self, terms: Terms) -> tuple[int, int]:
        """The least and the most that their sum can be."""
        least = most = 0
        low = self.low
        for x, a in terms:
            first, last = (0, a) if x & 1 else (a * low[x], -a * low[x + 1])
            least, most = (least + first, most + last) if a > 0 else (least + last, most + first)
        return least, most

    def range_of(self, form: Form) -> tuple[int, int]:
        least, most = self.extent(form.coefficients.items())
        return least + form.constant, most + form.constant

    def open_terms(self, form: Form) -> tuple[list[tuple[int, int]], int]:
        """In order, with the fixed variables moved into the constant."""
        terms: list[tuple[int, int]] = []
        constant, low = form.constant, self.low
        for x, a in sorted(form.coefficients.items()):
            if x & 1 or low[x] + low[x + 1]:
                terms.append((x, a))
            else:
                constant += a * low[x]
        return terms, constant

    def is_at_most(self, form: Form, limit: int = 0) -> Test:
        terms, constant = self.open_terms(form)
        (least, most), limit = self.extent(terms), limit - constant
        if not least <= limit < most:
            return TRUE if most <= limit else FALSE
        if len(terms) == 1:
            x, a = terms[0]
            if x & 1:
                return negated(x) if a > 0 else x
            if self.is_packable(x):
                return atom(2 * x + 2 * (a > 0), -(limit // abs(a)))
        divisor = math.gcd(*(a for _, a in terms))
        return Comparison("le", self._divided(terms, divisor), limit // divisor)

    def is_equal(self, form: Form, value: int = 0) -> Test:
        terms, constant = self.open_terms(form)
        (least, most), value = self.extent(terms), value - constant
        if not terms:
            return FALSE if value else TRUE
        divisor = math.gcd(*(a for _, a in terms)) * (1 if terms[0][1] > 0 else -1)
        if not least <= value <= most or value % divisor:
            return FALSE
        if len(terms) > 1:
            return Comparison("eq", self._divided(terms, divisor), value // divisor)
        x = terms[0][0]
        return (x if value else negated(x)) if x & 1 else self.has_value(x, value // divisor)

    def _divided(self, terms: list[tuple[int, int]], divisor: int) -> tuple[tuple[int, int], ...]:
        divided = tuple(terms if divisor == 1 else ((x, a // divisor) for x, a in terms))
        low = self.low
        if (
            sum(abs(a) * (1 if x & 1 else -min(low[x], low[x + 1])) for x, a in divided)
            >= LARGEST_SUM
        ):
            raise Unsupported("a sum could pass 2^62 on these domains")
        return divided

    def has_value(self, x: int, value: int) -> Test:
        if not self.may_be(x, value):
            return FALSE
        if (span := self.span(x)) == 1:
            return TRUE
        if x in self.listings:
            index, values = self.listings[x]
            return self.has_value(index, int(values.searchsorted(value)))
        if span > 2 and self.try_listing(x):
            return atom(2 * x + 1, value)
        return self.is_within(single(x), value, value)

    def is_within(self, form: Form, low: int, high: int) -> Test:
        return all_of((self.is_at_most(form, high), opposite(self.is_at_most(form, low - 1))))

    def compares(self, one: Form, operator: str, other: Form) -> Test:
        if operator in ("eq", "ne"):
            test = self.is_equal(plus(one, other, -1))
            return test if operator == "eq" else opposite(test)
        gap = plus(one, other, -1) if operator in ("le", "lt") else plus(other, one, -1)
        return self.is_at_most(gap, -1 if operator in ("lt", "gt") else 0)

    def meets(self, form: Form, condition: Condition) -> Test:
        """The condition's operands are forms."""
        operator, operands = condition
        if operator in ("within", "outside"):
            test = all_of(
                (self.compares(form, "ge", operands[0]), self.compares(form, "le", operands[1]))
            )
        elif operator in ("in", "notin"):
            test = any_of(self.compares(form, "eq", operand) for operand in operands)
        else:
            return self.compares(form, operator, operands[0])
        return test if operator in ("within", "in") else opposite(test)
