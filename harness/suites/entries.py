"""Expands one entry of a suite's list into specs."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import Any, TypeVar

from solver import SpecError
from solver.specs import Registry, Spec
from solver.specs.spelling import nearest
from solver.specs.syntax import spell_value

S = TypeVar("S", bound=Spec)
MAX_EXPANSION = 1_000_000
_RANGE_KEYS = ("from", "to", "step")
# A label is shared by all of its seeds, and says its cores anyway.
_UNNAMED = ("seed", "cores")


def expand(entry: Any, registry: Registry[S]) -> list[S]:
    if isinstance(entry, str):
        return [registry.parse(entry)]
    name, choices = _table(entry, registry)
    swept = [key for key, values in choices.items() if len(values) > 1 and key not in _UNNAMED]
    tables = (dict(zip(choices, values, strict=True)) for values in product(*choices.values()))
    is_outside = (member := registry.get(name)) and member.whole_lists
    return [registry.create(name, _labelled(t, swept) if is_outside else t) for t in tables]


def size_of(entry: Any, registry: Registry[S]) -> int:
    """How many specs it gives at least, without making them. A mistake is left to `expand`."""
    with suppress(SpecError):
        return math.prod(map(len, _table(entry, registry)[1].values()))
    return 1


def _labelled(settings: dict[str, Any], swept: list[str]) -> dict[str, Any]:
    """In a label, {key} is the value of a key that is swept."""
    label = settings.get("label")
    for key in swept if isinstance(label, str) else ():
        value = settings[key]
        text = " ".join(map(str, value)) if isinstance(value, list) else spell_value(value)
        label = str(label).replace(f"{{{key}}}", text).strip()
    return settings if label is None else settings | {"label": label}


def _table(entry: Any, registry: Registry[S]) -> tuple[str, dict[str, Sequence[Any]]]:
    """Its name, and each key's values."""
    if not isinstance(entry, dict):
        raise SpecError(f"expected a spec in quotes or a {{ name = ... }} table, not {entry!r}")
    settings = {key.lower(): value for key, value in entry.items()}
    name = settings.pop("name", None)
    if not isinstance(name, str):
        raise SpecError(f'a table needs a name, as in {{ name = "{next(iter(registry)).name}" }}')
    whole = member.whole_lists if (member := registry.get(name)) else ()
    choices = {
        key: [value] if key in whole and not _is_nested(value) else _choices(key, value)
        for key, value in settings.items()
    }
    if math.prod(map(len, choices.values())) > MAX_EXPANSION:
        raise SpecError(f"{name} expands to more than {MAX_EXPANSION:,} specs")
    return name, choices


def _is_nested(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, list) for v in value)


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
