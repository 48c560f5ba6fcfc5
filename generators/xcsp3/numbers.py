"""XCSP3's domains and tuples."""

import re

import numpy as np

from solver import Domain, ModelError, Unsupported
from solver.model import STAR
from solver.model.integers import IntArray

INTEGER = r"[+-]?[0-9]{1,19}"
MAX_TUPLES = 20_000_000
_RANGE = re.compile(rf"({INTEGER})(?:\.\.({INTEGER}))?")
_CELL = r"(?:[+-]?[0-9]{1,18}|\*)"
_CHUNK = 1 << 20
# Signs of values that the format has and we do not: infinite, huge, decimal, or of a hybrid table.
_BEYOND_US = re.compile(r"infinity|\d{19}|\d\.\d|^\(.*\.\.|[{≠≤≥﹤﹥∁]", re.DOTALL)


def _mistake(text: str) -> type[ModelError]:
    return Unsupported if _BEYOND_US.search(text) else ModelError


def without_spaces(text: str) -> str:
    """Refuses where that would join two words, and so turn `1 2` into twelve."""
    if gap := re.search(r"\w\s+\w", text):
        near = text[max(gap.start() - 15, 0) : gap.end() + 15].strip()
        raise ModelError(f"only a space separates two values in {near!r}; is a comma missing?")
    return "".join(text.split())


def parse_ranges(text: str) -> list[tuple[int, int]]:
    """From text such as `1 3..5`."""
    ranges = []
    for word in text.split():
        if not (match := _RANGE.fullmatch(word)):
            wanted = "a whole number of up to 19 digits, or a range such as 0..9"
            raise _mistake(word)(f"expected {wanted}, not {word[:30]!r}")
        ranges.append((int(match[1]), int(match[2] or match[1])))
        if ranges[-1][0] > ranges[-1][1]:
            raise ModelError(f"the range {word} runs backwards")
    return ranges


def parse_domain(text: str) -> Domain:
    ranges = parse_ranges(text)
    if not ranges:
        raise ModelError("the domain is empty")
    return Domain.of_ranges(ranges)


def parse_tuples(text: str, arity: int) -> IntArray:
    """A star becomes STAR. It goes a chunk at a time, so that time and memory follow the text."""
    if text.count("(") > MAX_TUPLES:
        raise Unsupported(f"the table is above the limit of {MAX_TUPLES:,} tuples")
    rows = re.compile(
        rf"(?:\s*+\(\s*+{_CELL}\s*+(?:,\s*+{_CELL}\s*+){{{arity - 1}}}\))*+\s*+", re.ASCII
    )
    parts, start = [np.empty(0, np.int64)], 0
    while start < len(text):
        end = text.find(")", start + _CHUNK) + 1 or len(text)
        chunk = text[start:end]
        if rest := chunk[rows.match(chunk).end() :]:  # type: ignore[union-attr]
            found = "".join(rest[:60].partition(")")[:2])
            cause = f"expected a tuple of {arity} whole numbers or stars, not {found!r}"
            raise _mistake(found)(cause)
        cells = chunk.translate(str.maketrans("(),", "   ")).replace("*", str(STAR))
        if cells.strip():
            parts.append(np.fromstring(cells, np.int64, sep=" "))
        start = end
    return np.concatenate(parts).reshape(-1, arity)
