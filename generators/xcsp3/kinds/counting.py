from collections import Counter

from generators.xcsp3.parts import Parts, equal_to
from generators.xcsp3.registry import Pen, Stated, if_any, reads, tagged, write
from solver.model import Sum, kinds
from solver.model.forms import compared
from solver.model.integers import LARGEST_VALUE
from solver.model.terms import Condition


@reads("sum", "list coeffs condition")
def _sum(parts: Parts) -> Stated:
    terms = parts.terms()
    factors = parts.exactly("coeffs", len(terms)) if parts.has("coeffs") else [1] * len(terms)
    whole = kinds.WeightedSum(terms, factors, parts.condition())
    return _as_plain_sum(whole, parts) or whole


def _as_plain_sum(whole: kinds.WeightedSum, parts: Parts) -> Stated | None:
    """If it has only variables, times numbers."""
    (operator, operands), factors, constant = whole.condition, Counter[str](), 0
    if operator in ("in", "notin"):
        return None
    is_range, pairs = len(operands) == 2, list(zip(whole.terms, whole.coefficients, strict=True))
    for term, factor in pairs if is_range else [*pairs, (operands[0], -1)]:
        if not isinstance(factor, int) or not (
            isinstance(term, int) or term in parts.declared.domains
        ):
            return None
        if isinstance(term, int):
            constant += factor * term
        else:
            factors[term] += factor
    if not is_range:
        return compared(factors.values(), operator, -constant), list(factors)
    low, high = (end - constant for end in operands)
    return Sum(factors.values(), low, high, inside=operator == "within"), list(factors)


@write.register
def _(relation: Sum, pen: Pen) -> str:
    terms = {f"%{position}": c for position, c in enumerate(relation.coefficients) if c}
    low, high, inside = relation.low, relation.high, relation.inside
    if not terms or low > high or (low, high) == (-LARGEST_VALUE, LARGEST_VALUE):
        return "" if relation.holds([0] * len(pen.scope)) else tagged("intension", "eq(0,1)")
    if low == high or high == LARGEST_VALUE:
        condition = Condition((("ne", "eq") if low == high else ("lt", "ge"))[inside], (low,))
    elif low == -LARGEST_VALUE:
        condition = Condition(("gt", "le")[inside], (high,))
    else:
        condition = Condition(("outside", "within")[inside], (low, high))
    return write(kinds.WeightedSum(list(terms), list(terms.values()), condition), pen)


@write.register
def _(total: kinds.WeightedSum, pen: Pen) -> str:
    lists = tagged("list", pen.words(total.terms)), tagged("coeffs", pen.words(total.coefficients))
    return tagged("sum", *lists, tagged("condition", pen.condition(total.condition)))


@reads("count", "list values condition")
def _count(parts: Parts) -> Stated:
    listed = (
        [t] if ".." not in t else parts.numbers_in(t, "values") for t in parts.terms("values")
    )
    return kinds.Count(parts.terms(), [value for own in listed for value in own], parts.condition())


@write.register
def _(count: kinds.Count, pen: Pen) -> str:
    lists = tagged("list", pen.words(count.terms)), tagged("values", pen.words(count.values))
    return tagged("count", *lists, tagged("condition", pen.condition(count.condition)))


@reads("nvalues", "list except condition")
def _n_values(parts: Parts) -> Stated:
    return kinds.NValues(parts.terms(), parts.condition(), parts.numbers("except"))


@write.register
def _(count: kinds.NValues, pen: Pen) -> str:
    lists = tagged("list", pen.words(count.terms)), if_any("except", pen.words(count.excepted))
    return tagged("nValues", *lists, tagged("condition", pen.condition(count.condition)))


@reads("cardinality", "list values:closed occurs")
def _cardinality(parts: Parts) -> Stated:
    occurs, is_closed = (
        list(map(equal_to, parts.terms("occurs"))),
        parts.one("values").flag("closed"),
    )
    return kinds.Cardinality(parts.terms(), parts.terms("values"), occurs, is_closed)


@write.register
def _(cardinality: kinds.Cardinality, pen: Pen) -> str:
    terms, lines, occurs = pen.words(cardinality.terms), [], []
    for value, test in zip(cardinality.values, cardinality.occurs, strict=True):
        if test.operator not in ("eq", "within"):
            lines.append(write(kinds.Count(cardinality.terms, [value], test), pen))
            test = Condition("within", (0, len(cardinality.terms)))
        occurs.append(pen.condition(test)[4:-1])
    values = tagged("values", pen.words(cardinality.values), closed=cardinality.closed)
    whole = tagged("cardinality", tagged("list", terms), values, tagged("occurs", " ".join(occurs)))
    return " ".join([whole, *lines])
