"""Turns a mistake in a spec or a suite into one line with its cause and the nearest spelling."""

import difflib
import re
from collections.abc import Iterable

from pydantic import ValidationError
from pydantic_core import ErrorDetails

MOST_LISTED = 10
_KINDS = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "string": "text",
    "list": "a list",
    "model": "a table",
    "dict": "a table",
}


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest choice, or all of them if none is close."""
    known = list(choices)
    if not known:
        return "there are none to choose from"
    close = difflib.get_close_matches(word.lower()[:100], known[:10_000], n=1, cutoff=0.5)
    shown = known if len(known) <= 30 else [*known[:10], "..."]
    names = ", ".join(shown)
    if not close:
        return f"choose from {names}"
    # In a short word, a near spelling may be another thing altogether, as pac is for mac.
    is_doubtful = len(word) <= 4 and 2 < len(known) <= 12
    return f"did you mean {close[0]!r}?" + f" The choices are {names}" * is_doubtful


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def first_mistake(error: ValidationError) -> ErrorDetails:
    """An unknown key comes first, because it usually explains a missing one."""
    return min(error.errors(), key=lambda mistake: mistake["type"] != "extra_forbidden")


def explain(mistake: ErrorDetails, keys: Iterable[str]) -> str:
    """`keys` are those that would have been valid beside the one at fault."""
    key = next((part for part in reversed(mistake["loc"]) if isinstance(part, str)), "")
    kind, given = mistake["type"], mistake["input"]
    if kind == "extra_forbidden":
        return f"unknown key {key!r}; {nearest(key, keys)}"
    if kind == "missing":
        return f"{key!r} is required"
    if kind == "value_error":
        cause = str(mistake["ctx"]["error"])
        return f"{key}: {cause}" if key else cause
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", mistake["ctx"]["expected"])
        return f"{key} cannot be {given!r}; {nearest(str(given), choices)}"
    if kind.startswith("bool"):
        return f"{key} cannot be {given!r}; {nearest(str(given), ['true', 'false'])}"
    if kind == "too_short":
        return f"{key} must not be empty"
    expected = _KINDS.get(kind.partition("_")[0]) or mistake["msg"].removeprefix("Input should be ")
    return f"{key} must be {expected}, not {given!r}"


def listed(names: Iterable[object]) -> str:
    """The first few of many."""
    words = list(map(str, names))
    rest = len(words) - MOST_LISTED
    return ", ".join(words[:MOST_LISTED]) + f", and {rest:,} more" * (rest > 0)
