"""What FlatZinc's predicates on integers, Booleans and sets mean."""

import operator
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from solver.model.operators import OPERATORS

Test = Callable[..., Any]


class Meaning(NamedTuple):
    holds: Test
    # If one argument follows from the others: its place, and a function of those. It gives None
    # where it is undefined.
    result: int | None = None
    compute: Test | None = None


def dot(coefficients: Sequence[int], values: Sequence[int]) -> int:
    return sum(c * v for c, v in zip(coefficients, values, strict=True))


def _power(a: int, b: int) -> int | None:
    if abs(a) > 1 and abs(b) * a.bit_length() > 10**6:
        return 0 if b < 0 else None
    return OPERATORS["pow"].apply(a, b)


def _element(index: int, array: Sequence[Any], first: int = 1) -> Any:
    return array[index - first] if 0 <= index - first < len(array) else None


def _in_table(values: list[int], rows: list[int]) -> bool:
    starts = range(0, len(rows), len(values) or 1)
    return not values or any(rows[start : start + len(values)] == values for start in starts)


def _on_sets(function: Test) -> Test:
    return lambda *sets: function(*map(frozenset, sets))


def _is_same(a: Any, b: Any) -> bool:
    is_set = isinstance(a, range | frozenset)
    return bool(len(a) == len(b) and all(member in a for member in b) if is_set else a == b)


_COMPARISONS = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt", "ge", "gt")}
_TESTS: dict[str, Test] = {
    **{f"{kind}_{name}": test for kind in ("int", "bool") for name, test in _COMPARISONS.items()},
    **{
        f"{kind}_lin_{name}": lambda a, x, c, test=test: test(dot(a, x), c)
        for kind in ("int", "bool")
        for name, test in _COMPARISONS.items()
    },
    **dict.fromkeys(("bool_not", "bool_xor"), operator.ne),
    "bool_and": operator.and_,
    "bool_or": operator.or_,
    "bool_clause": lambda true, false: any(true) or not all(false),
    "array_bool_and": all,
    "array_bool_or": any,
    "array_bool_xor": lambda values: sum(values) % 2 == 1,
    **dict.fromkeys(("set_in", "int_in"), lambda value, members: value in members),
    "set_eq": _is_same,
    "set_ne": lambda a, b: not _is_same(a, b),
    "set_subset": lambda a, b: all(member in b for member in a),
    "set_superset": lambda a, b: all(member in a for member in b),
    "set_le": lambda a, b: sorted(a) <= sorted(b),
    "set_lt": lambda a, b: sorted(a) < sorted(b),
    "all_different_int": lambda values: len(set(values)) == len(values),
    "table_int": _in_table,
}
# The result is the last argument.
_FUNCTIONS: dict[str, Test] = {
    **dict.fromkeys(("int_eq", "bool_eq", "bool2int"), int),
    **{"int_abs": abs, "int_negate": operator.neg, "int_min": min, "int_max": max},
    **{"int_plus": operator.add, "int_minus": operator.sub, "int_times": operator.mul},
    # FlatZinc rounds towards zero, as XCSP3 does.
    **{"int_div": OPERATORS["div"].apply, "int_mod": OPERATORS["mod"].apply},
    **dict.fromkeys(("int_pow", "int_pow_fixed"), _power),
    **dict.fromkeys(("int_lin_eq", "bool_lin_eq"), dot),
    **{
        f"array_{v}{kind}_element": _element
        for v in ("", "var_")
        for kind in ("bool", "int", "set")
    },
    **{f"gecode_{k}_element": lambda i, first, a: _element(i, a, first) for k in ("bool", "int")},
    "set_card": len,
    "set_union": _on_sets(operator.or_),
    "set_intersect": _on_sets(operator.and_),
    "set_diff": _on_sets(operator.sub),
    "set_symdiff": _on_sets(operator.xor),
}
# The result is the first.
_EXTREMES: dict[str, Test] = {
    "array_int_maximum": lambda values: max(values, default=None),
    "array_int_minimum": lambda values: min(values, default=None),
}
# With one more argument than this, these are reified without saying so.
_PLAIN_ARITY = {
    **dict.fromkeys(("bool_and", "bool_or", "bool_xor"), 2),
    **dict.fromkeys(("array_bool_and", "array_bool_or", "array_bool_xor"), 1),
}


def reified_stem(predicate: str, arity: int) -> tuple[str, str]:
    """The predicate within it, and `reif` or `imp`; or itself and nothing."""
    if _PLAIN_ARITY.get(predicate) == arity - 1:
        return predicate, "reif"
    stem, _, ending = predicate.rpartition("_")
    return (stem, ending) if ending in ("reif", "imp") else (predicate, "")


@cache
def meaning_of(predicate: str, arity: int) -> Meaning | None:
    """None for one on floats, or of a solver's own."""
    stem, ending = reified_stem(predicate, arity)
    if ending:
        if not (inner := meaning_of(stem, arity - 1)):
            return None
        if ending == "imp":
            return Meaning(lambda *values: not values[-1] or inner.holds(*values[:-1]))
        return _function(arity - 1, lambda *values: int(bool(inner.holds(*values))))
    for name in (predicate, predicate.removeprefix("fzn_").removeprefix("gecode_")):
        if name in _FUNCTIONS:
            return _function(arity - 1, _FUNCTIONS[name])
        if name in _EXTREMES:
            return _function(0, _EXTREMES[name])
        if name in _TESTS:
            return Meaning(_TESTS[name])
    return None


def _function(result: int, compute: Test) -> Meaning:
    def holds(*values: Any) -> bool:
        value = compute(*values[:result], *values[result + 1 :])
        return value is not None and _is_same(value, values[result])

    return Meaning(holds, result, compute)
