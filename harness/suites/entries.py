"""Expands one entry of a suite's list into specs."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import Any, TypeVar

from solver import SpecError
from solver.specs import Registry, Spec
from solver.specs.spelling import nearest

S = TypeVar("S", bound=Spec)
MAX_EXPANSION = 1_000_000
_RANGE_KEYS = ("from", "to", "step")


def expand(entry: Any, registry: Registry[S]) -> list[S]:
    if isinstance(entry, str):
        return [registry.parse(entry)]
    if not isinstance(entry, dict):
        raise SpecError(f"expected a spec in quotes or a {{ name = ... }} table, not {entry!r}")
    settings = {key.lower(): value for key, value in entry.items()}
    name = settings.pop("name", None)
    if not isinstance(name, str):
        raise SpecError(f'a table needs a name, as in {{ name = "{next(iter(registry)).name}" }}')
    whole = member.whole_lists if (member := registry.get(name)) else ()
    choices = [[value] if key in whole else _choices(key, value) for key, value in settings.items()]
    if math.prod(map(len, choices)) > MAX_EXPANSION:
        raise SpecError(f"{name} expands to more than {MAX_EXPANSION:,} specs")
    return [registry.create(name, dict(zip(settings, c, strict=True))) for c in product(*choices)]


def _choices(key: str, value: Any) -> Sequence[Any]:
    choices = _range(key, value) if isinstance(value, dict) else value
    if not isinstance(choices, list | range):
        return [value]
    if not choices:
        raise SpecError(f"{key} has no values")
    return choices


def _range(key: str, bounds: dict[str, Any]) -> Sequence[float]:
    """`{ from = 1, to = 20 }` includes both ends."""
    for word in bounds.keys() - _RANGE_KEYS:
        raise SpecError(f"{key}: unknown key {word!r}; {nearest(word, _RANGE_KEYS)}")
    first, last, step = bounds.get("from"), bounds.get("to"), bounds.get("step", 1)
    given: list[Any] = [first, last, step]
    if (
        not all(type(n) is int or (type(n) is float and math.isfinite(n)) for n in given)
        or step <= 0
    ):
        example = "{ from = 1, to = 20, step = 0.5 }"
        raise SpecError(f"{key}: a range needs numbers and a step above 0, as in {example}")
    if all(type(n) is int for n in given):
        return range(given[0], given[1] + 1, step)[: MAX_EXPANSION + 1]
    if "step" not in bounds:
        raise SpecError(f"{key}: a range of fractions needs a step, as in step = 0.05")
    # From the numbers as they were written, so that three steps of 0.1 make 0.3.
    start, end, stride = (Fraction(str(n)) for n in given)
    places = range(min((end - start) // stride, MAX_EXPANSION) + 1)
    values = (start + place * stride for place in places)
    return [int(value) if value.denominator == 1 else float(value) for value in values]
