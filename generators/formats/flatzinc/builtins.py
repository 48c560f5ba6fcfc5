"""FlatZinc's standard predicates, as expressions of our model."""

import operator
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from generators.formats.flatzinc.encoding import Encoding
from generators.formats.flatzinc.predicates import reified_stem
from generators.formats.flatzinc.syntax import Variable
from generators.formats.stating import all_of, any_of, total, weighted
from solver.model.terms import COMPARISONS, Term, call

# Takes the encoding and a constraint's arguments, and gives what is true where that holds.
Test = Callable[..., Term]


def _negated(test: Term) -> Term:
    return call("not", test)


def _on_two(name: str, code: Encoding, one: Any, other: Any) -> Term:
    return call(name, code.term(one), code.term(other))


def _function(name: str, arity: int, code: Encoding, *arguments: Any) -> Term:
    *operands, result = code.terms([*arguments])
    if len(operands) != arity:
        raise TypeError
    return call("eq", result, call(name, *operands))


def _linear(name: str, code: Encoding, weights: list[Any], terms: list[Any], bound: Any) -> Term:
    return call(name, weighted(map(operator.index, weights), code.terms(terms)), code.term(bound))


def _clause(code: Encoding, true: list[Any], false: list[Any]) -> Term:
    return any_of([*code.terms(true), *map(_negated, code.terms(false))])


def _is_member(code: Encoding, value: Any, members: Any) -> Term:
    if type(members) is not Variable:
        return code.is_in(code.term(value), members)
    if (constant := code.constant(value)) is not None:
        return code.has(members, constant)
    possible = code.possible_members(members)
    return any_of(all_of((call("eq", code.term(value), m), code.has(members, m))) for m in possible)


def _member_by_member(pattern: str, code: Encoding, *sets: Any) -> Term:
    if len(sets) != pattern.count("{"):
        raise TypeError
    members = code.possible_members(*sets)
    return all_of(pattern.format(*(code.has(s, member) for s in sets)) for member in members)


_same_set = partial(_member_by_member, "iff({},{})")


def _is_earlier_set(code: Encoding, one: Any, other: Any) -> Term:
    """As sorted lists, which differ first at some member."""
    bits = [(code.has(one, m), code.has(other, m)) for m in code.possible_members(one, other)]
    cases = []
    for place, (own, theirs) in enumerate(bits):
        goes_on, they_go_on = (any_of(pair[side] for pair in bits[place + 1 :]) for side in (0, 1))
        has_less = all_of((own, _negated(theirs), they_go_on))
        has_ended = all_of((_negated(own), theirs, _negated(goes_on)))
        so_far = [call("iff", *pair) for pair in bits[:place]]
        cases.append(all_of([*so_far, any_of((has_less, has_ended))]))
    return any_of(cases)


def _set_element(code: Encoding, index: Any, sets: list[Any], result: Any) -> Term:
    cases = (
        call("imp", call("eq", code.term(index), place), _same_set(code, own, result))
        for place, own in enumerate(sets, 1)
    )
    return all_of([code.is_in(code.term(index), range(1, len(sets) + 1)), *cases])


def _cardinality(code: Encoding, members: Any, size: Any) -> Term:
    bits = (code.has(members, member) for member in code.possible_members(members))
    return call("eq", total(bits), code.term(size))


_FUNCTIONS = {
    **{"abs": ("abs", 1), "negate": ("neg", 1), "plus": ("add", 2), "minus": ("sub", 2)},
    **{"times": ("mul", 2), "pow_fixed": ("pow", 2)},
    **{name: (name, 2) for name in ("div", "mod", "pow", "min", "max")},
}
_TESTS: dict[str, Test] = {
    **{f"{k}_{c}": partial(_on_two, c) for k in ("int", "bool") for c in COMPARISONS},
    **{f"{k}_lin_{c}": partial(_linear, c) for k in ("int", "bool") for c in COMPARISONS},
    **{f"int_{name}": partial(_function, *ours) for name, ours in _FUNCTIONS.items()},
    **{f"bool_{name}": partial(_on_two, name) for name in ("and", "or", "xor")},
    "bool_eq": partial(_on_two, "iff"),
    "bool_not": partial(_on_two, "xor"),
    "bool2int": partial(_on_two, "eq"),
    "bool_clause": _clause,
    "array_bool_and": lambda code, bits: all_of(code.terms(bits)),
    "array_bool_or": lambda code, bits: any_of(code.terms(bits)),
    "array_bool_xor": lambda code, bits: call("xor", 0, *code.terms(bits)),
    **dict.fromkeys(("set_in", "int_in"), _is_member),
    "set_card": _cardinality,
    "set_eq": _same_set,
    "set_ne": lambda code, one, other: _negated(_same_set(code, one, other)),
    "set_subset": partial(_member_by_member, "imp({0},{1})"),
    "set_superset": partial(_member_by_member, "imp({1},{0})"),
    "set_union": partial(_member_by_member, "iff(or({},{}),{})"),
    "set_intersect": partial(_member_by_member, "iff(and({},{}),{})"),
    "set_diff": partial(_member_by_member, "iff(and({},not({})),{})"),
    "set_symdiff": partial(_member_by_member, "iff(xor({},{}),{})"),
    "set_lt": _is_earlier_set,
    "set_le": lambda code, one, other: _negated(_is_earlier_set(code, other, one)),
    **dict.fromkeys(("array_set_element", "array_var_set_element"), _set_element),
}


def _reified(test: Test, link: str, code: Encoding, *arguments: Any) -> Term:
    holds, switch = test(code, *arguments[:-1]), code.term(arguments[-1])
    if isinstance(switch, int) and (switch or link == "iff"):
        return holds if switch else _negated(holds)
    return call(link, switch, holds)


@cache
def expression_for(predicate: str, arity: int) -> Test | None:
    stem, ending = reified_stem(predicate, arity)
    if not ending:
        return _TESTS.get(predicate)
    inner = expression_for(stem, arity - 1)
    return inner and partial(_reified, inner, "iff" if ending == "reif" else "imp")
