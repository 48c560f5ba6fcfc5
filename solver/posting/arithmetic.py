"""Posts the operations that are not linear. Each gives a form for its result."""

from collections.abc import Sequence

from solver.errors import Unsupported
from solver.kernel.cp.atoms import FALSE, TRUE, negated
from solver.kernel.cp.propagators.arithmetic import Maximum, Product
from solver.model.forms import Form
from solver.posting.comparing import number, plus, single
from solver.posting.logic import Logic
from solver.posting.tests import Test, all_of, opposite
from solver.posting.variables import LARGEST_SUM


def times(form: Form, factor: int) -> Form:
    return Form.total(((form, factor),))


def key_of(form: Form) -> tuple[object, ...]:
    return (*sorted(form.coefficients.items()), form.constant)


class Arithmetic(Logic):
    def __init__(self) -> None:
        super().__init__()
        self._results: dict[object, Form] = {}
        # Each is a variable and the views that it rises with, for following an objective back.
        self.influences: dict[int, list[int]] = {}

    def extreme(self, operator: str, forms: Sequence[Form], into: Form | None = None) -> Form:
        """The `max` or the `min` of some forms, which is made equal to `into` if that is given."""
        side = int(operator == "min")
        views = list(dict.fromkeys(self.view(form) ^ side for form in forms))
        floor = max(self.low[x] for x in views)
        first = next(x for x in views if self.low[x] == floor)
        views = [x for x in views if x == first or -self.low[x ^ 1] > floor]
        if (key := ("max", *sorted(views))) in self._results or len(views) == 1:
            result = times(self._results.get(key, single(views[0])), 1 - 2 * side)
            self.require(TRUE if into is None else self.compares(result, "eq", into))
            return result
        ceiling = max(-self.low[x ^ 1] for x in views)
        if into is not None and (top := self.view(into) ^ side) >> 1 not in {x >> 1 for x in views}:
            self.confine(top, floor, ceiling)
        else:
            top = (
                self.new_variable(-ceiling, -floor) ^ 1
                if side
                else self.new_variable(floor, ceiling)
            )
            self.require(TRUE if into is None else self.compares(single(top ^ side), "eq", into))
        self._post_maximum(top, views)
        self._results[key] = single(top)
        return single(top ^ side)

    def _post_maximum(self, top: int, views: list[int]) -> None:
        c = self.post(
            self.shared(Maximum), (top, 4 + len(views), *views[:2], *views), (top, *views)
        )
        self.on_rise(c, top)
        self.influences[top & ~1] = [x ^ (top & 1) for x in views]
        for x in views:
            self.on_rise(c, x ^ 1)
            self.post_edge(x, top, 0, TRUE)

    def magnitude(self, form: Form) -> Form:
        for signed in (form, times(form, -1)):
            if self.is_surely_ordered(signed):
                return signed
        x = self.variable(form)
        result = self.extreme("max", [single(x), single(x ^ 1)])
        self.require(self.is_at_most(times(result, -1)))
        return result

    def choice(self, test: Test, then: Form, other: Form) -> Form:
        if (literal := self.literal(test)) in (TRUE, FALSE):
            return then if literal == TRUE else other
        if not (gap := plus(then, other, -1)).coefficients:
            return plus(other, self.counted(literal), gap.constant)
        if (key := ("if", literal, key_of(then), key_of(other))) not in self._results:
            ends = (*self.range_of(then), *self.range_of(other))
            self._results[key] = result = single(self.new_variable(min(ends), max(ends)))
            self.require(self.compares(result, "eq", then), literal)
            self.require(self.compares(result, "eq", other), negated(literal))
            # Whichever is chosen, these hold, and so bounds pass before it is known.
            for operator, sign in (("le", 1), ("ge", -1)):
                for near, far in ((then, other), (other, then)):
                    if self.range_of(times(plus(far, near, -1), sign))[1] <= 0:
                        self.require(self.compares(result, operator, near))
        return self._results[key]

    def product(self, one: Form, other: Form) -> Form:
        ranges = self.range_of(one), self.range_of(other)
        for (low, high), own, rest in zip(ranges, (one, other), (other, one), strict=True):
            if low == high:
                return times(rest, low)
            if ranges == ((0, 1), (0, 1)):
                return self.counted(all_of((self.is_equal(own, 1), self.is_equal(rest, 1))))
            if (low, high) == (0, 1) and ranges[1][0] < ranges[1][1]:
                return self.choice(self.is_equal(own, 1), rest, number(0))
        x, y = sorted((self.variable(one), self.variable(other)))
        if x == y:
            x = y = self.variable(self.magnitude(single(x)))
            self.raise_to(x, 0)
        if (key := ("mul", x, y)) not in self._results:
            corners = [a * b for a in self.bounds(x) for b in self.bounds(y)]
            if max(map(abs, corners)) >= LARGEST_SUM:
                raise Unsupported("a product could pass 2^62 on these domains")
            z = self.new_variable(min(corners), max(corners))
            self.on_bounds(self.post(self.shared(Product), (x, y, z), (x, y, z)), (x, y, z))
            self._results[key], self.influences[z] = single(z), [x, y]
        return self._results[key]

    def division(self, dividend: Form, divisor: Form) -> tuple[Form, Form]:
        """The quotient, rounded towards zero, and the remainder. A divisor of 0 counts as 1."""
        divisor = self.choice(self.is_equal(divisor), number(1), divisor)
        size, whole = self.magnitude(divisor), self.magnitude(dividend)
        (low, high), (least, most) = self.range_of(whole), self.range_of(size)
        if (key := ("div", key_of(whole), key_of(size))) not in self._results:
            quotient = single(self.new_variable(max(low, 0) // most, high // max(least, 1)))
            rest = single(self.new_variable(0, min(high, most - 1)))
            self.require(self.compares(plus(self.product(quotient, size), rest), "eq", whole))
            self.require(self.compares(rest, "lt", size))
            self._results[key], self._results["mod", key] = quotient, rest
        quotient, rest = self._results[key], self._results["mod", key]
        is_negative = self.is_at_most(dividend, -1)
        quotient = self._signed(self.is_at_most(divisor, -1), self._signed(is_negative, quotient))
        return quotient, self._signed(is_negative, rest)

    def _signed(self, is_negative: Test, form: Form) -> Form:
        return self.choice(opposite(is_negative), form, times(form, -1))

    def power(self, base: Form, exponent: Form) -> Form:
        """Where it is undefined, with a base of 0 and a negative exponent, it is 0."""
        (low, high), reach = self.range_of(exponent), max(map(abs, self.range_of(base)))
        if low == high >= 0 and reach > 1:
            result = number(1)
            for bit in bin(low)[2:]:
                result = self.product(result, result)
                result = self.product(result, base) if bit == "1" else result
            return result
        # Outside the exponents that are listed, only 1 and -1 give anything but 0.
        is_odd = opposite(self.is_equal(self.division(exponent, number(2))[1]))
        is_unit = self.counted(self.is_equal(self.magnitude(base), 1))
        result = self.product(is_unit, self.choice(is_odd, base, number(1)))
        for value in range(max(low, 0), 1 + (high if reach > 1 else min(high, 0))):
            own = self.power(base, number(value)) if value else number(1)
            result = self.choice(self.is_equal(exponent, value), own, result)
        return result
