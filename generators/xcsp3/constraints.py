"""One function for each kind of XCSP3 constraint."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

import numpy as np

from generators.xcsp3.assembly import Assembly
from generators.xcsp3.conditions import Condition, read_condition
from generators.xcsp3.elements import Element
from generators.xcsp3.linear import compared
from generators.xcsp3.numbers import parse_ranges, parse_tuples
from generators.xcsp3.terms import expand_list, expand_matrix, is_number, names_in
from solver import Domain, Table, Unsupported
from solver.model import STAR, AllDifferent, Relation, ShortTable, SomeDiffer, Sum


def _terms(element: Element, model: Assembly) -> list[str]:
    return expand_list(element.text, model.declared)


def _numbers(element: Element, model: Assembly) -> list[int]:
    terms = _terms(element, model)
    if not all(map(is_number, terms)):
        raise element.unsupported("only whole numbers are supported here")
    return list(map(int, terms))


def _matching(element: Element, model: Assembly, count: int) -> list[str]:
    terms = _terms(element, model)
    if len(terms) != count:
        raise element.error(f"has {len(terms)} members where {count} are needed")
    return terms


def intension(element: Element, model: Assembly) -> None:
    element.allow(["function"])
    model.require((element.optional("function") or element).text.strip(), "intension")


def extension(element: Element, model: Assembly) -> None:
    element.allow(["list", "supports", "conflicts"], ["type"])
    element.keyword("type", ("ordinary", "starred", "unclean"))
    scope = model.variables(_terms(element.required("list"), model), "extension")
    supports, conflicts = element.optional("supports"), element.optional("conflicts")
    if not scope or not (tuples := supports or conflicts) or (supports and conflicts):
        raise element.error("needs variables, and either <supports> or <conflicts>")
    if len(scope) == 1 and "(" not in tuples.text:
        relation: Relation = _unary_table(tuples.text, model.domain(scope[0]), bool(supports))
    else:
        relation = _table(tuples.text, len(scope), bool(supports))
    model.add(relation, scope, "extension")


def _unary_table(text: str, domain: Domain, allowed: bool) -> Table:
    values, listed = domain.values.astype(np.int64), np.full(len(domain), text.strip() == "*")
    for low, high in parse_ranges(text) if text.strip() != "*" else ():
        listed[values.searchsorted(low) : values.searchsorted(high, "right")] = True
    return Table(values[listed, None], allowed)


# The constraints of a group come one after another, and share their table.
@lru_cache(maxsize=1)
def _table(text: str, arity: int, allowed: bool) -> Relation:
    rows = parse_tuples(text, arity)
    return ShortTable(rows, allowed) if (rows == STAR).any() else Table(rows, allowed)


def forget_tables() -> None:
    _table.cache_clear()


def all_different(element: Element, model: Assembly) -> None:
    element.allow(["list", "matrix", "except"])
    lists, matrix, exceptions = (
        element.all("list"),
        element.optional("matrix"),
        element.optional("except"),
    )
    if (matrix and lists) or (exceptions and len(lists) > 1):
        raise element.unsupported("supports a <matrix>, one <list> with <except>, or several lists")
    if len(lists) > 1:
        _lists_differ(lists, model)
        return
    if matrix:
        rows = expand_matrix(matrix.text, model.declared)
        groups = [*rows, *map(list, zip(*rows, strict=True))]
    else:
        groups = [_terms(element.required("list") if element.children else element, model)]
    relation = AllDifferent(_numbers(exceptions, model) if exceptions else ())
    for terms in groups:
        model.add(relation, model.variables(terms, "alldifferent"), "alldifferent")


def _lists_differ(lists: list[Element], model: Assembly) -> None:
    length = len(_terms(lists[0], model))
    for part in lists:
        part.allow()
    relation = SomeDiffer((position, length + position) for position in range(length))
    for one, other in combinations([_matching(part, model, length) for part in lists], 2):
        model.add(relation, model.variables(one + other, "alldifferent"), "alldifferent")


def weighted_sum(element: Element, model: Assembly) -> None:
    element.allow(["list", "coeffs", "condition"])
    terms, given = _terms(element.required("list"), model), element.optional("coeffs")
    coefficients = _matching(given, model, len(terms)) if given else ["1"] * len(terms)
    weighted = [
        (term, int(factor)) if is_number(factor) else (f"mul({term},{factor})", 1)
        for term, factor in zip(terms, coefficients, strict=True)
    ]
    _add_sum(weighted, read_condition(element.required("condition")), model, "sum")


def _add_sum(
    terms: list[tuple[str, int]], condition: Condition, model: Assembly, group: str
) -> None:
    span, is_membership = condition.span(), condition.operator in ("in", "notin")
    if is_membership and not span:
        products = ["0", *(f"mul({term},{factor})" for term, factor in terms)]
        model.require(condition.on(f"add({','.join(products)})"), group)
        return
    factors, constant = Counter[str](), 0
    for term, factor in terms if span else [*terms, (condition.operand, -1)]:
        if is_number(term):
            constant += factor * int(term)
        else:
            factors[model.variable(term, group)] += factor
    if span:
        low, high = (end - constant for end in span)
        relation = Sum(factors.values(), low, high, inside=condition.operator == "in")
    else:
        relation = compared(list(factors.values()), condition.operator, -constant)
    model.add(relation, list(factors), group)


def count(element: Element, model: Assembly) -> None:
    element.allow(["list", "values", "condition"])
    values = ",".join(_terms(element.required("values"), model))
    tests = [(f"in({term},set({values}))", 1) for term in _terms(element.required("list"), model)]
    _add_sum(tests, read_condition(element.required("condition")), model, "count")


def element_of(element: Element, model: Assembly) -> None:
    element.allow(["list", "matrix", "index", "value", "condition"])
    value, index = element.optional("value"), element.optional("index", ["rank"])
    if bool(value) == bool(element.all("condition")) or (
        element.all("list") and element.all("matrix")
    ):
        raise element.error("needs a <list> or a <matrix>, and a <value> or a <condition>")
    if value:
        condition = Condition("eq", _matching(value, model, 1)[0])
    else:
        condition = read_condition(element.required("condition"))
    cells = _cells(element, model)
    if not index:
        tests = [(condition.on(term), 1) for term in cells.values()]
        _add_sum(tests, Condition("ge", "1"), model, "element")
        return
    for part in element.all("list") + element.all("matrix"):
        for reference in names_in(part.text):
            model.declared.require_whole(reference)
    selectors = _matching(index, model, 2 if element.all("matrix") else 1)
    _index_into(cells, selectors, condition, index.keyword("rank", ("any", "first", "last")), model)


def _cells(element: Element, model: Assembly) -> dict[tuple[int, ...], str]:
    if matrix := element.optional("matrix", ["startrowindex", "startcolindex"]):
        top, left = matrix.number("startrowindex", 0), matrix.number("startcolindex", 0)
        rows = enumerate(expand_matrix(matrix.text, model.declared), top)
        return {(r, c): term for r, row in rows for c, term in enumerate(row, left)}
    members = element.required("list", ["startindex"])
    return {(i,): t for i, t in enumerate(_terms(members, model), members.number("startindex", 0))}


def _index_into(
    cells: dict[tuple[int, ...], str],
    selectors: list[str],
    condition: Condition,
    rank: str,
    model: Assembly,
) -> None:
    if rank != "any" and len(selectors) > 1:
        raise Unsupported("rank is not supported on a matrix")
    if rank == "any" and condition.operator == "eq" and all(map(is_number, cells.values())):
        table = Table([(*place, int(term)) for place, term in cells.items()])
        model.add(table, model.variables([*selectors, condition.operand], "element"), "element")
        return
    model.add(Table(cells), model.variables(selectors, "element"), "element")
    for place, term in cells.items():
        chosen = ",".join(f"eq({s},{number})" for s, number in zip(selectors, place, strict=True))
        model.require(f"imp(and({chosen}),{condition.on(term)})", "element")
        if rank != "any":
            passed = f"{'gt' if rank == 'first' else 'lt'}({selectors[0]},{place[0]})"
            model.require(f"imp({passed},not({condition.on(term)}))", "element")


def ordered(element: Element, model: Assembly) -> None:
    element.allow(["list", "lengths", "operator"])
    terms, lengths = _terms(element.required("list"), model), element.optional("lengths")
    operator = element.required("operator").text.strip().lower()
    if operator not in ("lt", "le", "ge", "gt"):
        raise element.error(f"the operator must be lt, le, ge or gt, not {operator[:20]!r}")
    gaps = _matching(lengths, model, len(terms) - 1) if lengths else ["0"] * len(terms)
    for term, gap, following in zip(terms, gaps, terms[1:], strict=False):
        model.require(f"{operator}(add({term},{gap}),{following})", "ordered")
    if len(terms) == 1:
        model.require(f"eq({terms[0]},{terms[0]})", "ordered")


def instantiation(element: Element, model: Assembly) -> None:
    element.allow(["list", "values"], ["type"])
    terms = _terms(element.required("list"), model)
    for term, value in zip(
        terms, _matching(element.required("values"), model, len(terms)), strict=True
    ):
        model.require(f"eq({term},{term if value == '*' else value})", "instantiation")


READERS: dict[str, Callable[[Element, Assembly], None]] = {
    "intension": intension,
    "extension": extension,
    "alldifferent": all_different,
    "sum": weighted_sum,
    "count": count,
    "element": element_of,
    "ordered": ordered,
    "instantiation": instantiation,
}
