"""Terms: a number, a variable's name or an expression, kept as text. None is ever run as Python."""

import re
from functools import lru_cache

from generators.xcsp3.declarations import IDENTIFIER, Declarations
from generators.xcsp3.numbers import INTEGER
from solver import Expression, ModelError, Unsupported
from solver.model.problem import AUXILIARY

MAX_LIST_LENGTH = 2_000_000
_NAME = re.compile(rf"(?<![\w{AUXILIARY}]){AUXILIARY}?(?>{IDENTIFIER})(?:\[[^\]]*\])*+(?!\s*\()")
_REPEATED = re.compile(rf"({INTEGER}|\*)[xX]([0-9]{{1,18}})")
_NUMBER = re.compile(INTEGER)


def is_number(term: str) -> bool:
    return bool(_NUMBER.fullmatch(term))


def names_in(text: str) -> list[str]:
    """The variables and compact lists that it mentions."""
    return _NAME.findall(text)


def split_terms(text: str, separator: str = r"\s+") -> list[str]:
    """Splits outside brackets only."""
    if "(" not in text:
        return [word for word in re.split(separator, text) if word]
    terms, depth, pieces = [], 0, list[str]()
    for piece in re.split(f"({separator})", text):
        if depth == 0 and re.fullmatch(separator, piece):
            terms.append("".join(pieces))
            pieces = []
        else:
            pieces.append(piece)
            depth += piece.count("(") - piece.count(")")
    return [term for term in [*terms, "".join(pieces)] if term]


def expand_list(text: str, declared: Declarations, separator: str = r"\s+") -> list[str]:
    """One term for each member of a compact list, in which 0x3 is three zeros."""
    terms: list[str] = []
    for term in split_terms(text, separator):
        if repeated := _REPEATED.fullmatch(term):
            terms += [repeated[1]] * min(int(repeated[2]), MAX_LIST_LENGTH + 1)
        elif "(" in term or term == "*" or is_number(term):
            terms.append(term)
        else:
            terms += declared.expand(term)
        if len(terms) > MAX_LIST_LENGTH:
            raise Unsupported(f"the list is above the limit of {MAX_LIST_LENGTH:,} members")
    return terms


def expand_matrix(text: str, declared: Declarations) -> list[list[str]]:
    """From x[][] or from (a,b)(c,d)."""
    if "(" not in text:
        return declared.rows(text.strip())
    if not re.fullmatch(r"(?:\s*+\([^()]*+\))++\s*+", text):
        raise Unsupported("expected a matrix such as x[][] or (a,b)(c,d)")
    rows = [expand_list(row, declared, r"[\s,]+") for row in re.findall(r"\(([^()]*)\)", text)]
    if len(set(map(len, rows))) > 1:
        raise ModelError("the rows of the matrix differ in length")
    return rows


def abstract(term: str) -> tuple[Expression, list[str]]:
    """The expression with %0, %1 and so on for its variables, and their names."""
    if "%" in term:
        raise ModelError("a parameter such as %0 can only be used in a <group> or <slide>")
    if glued := re.search(r"\]\d+", term):
        raise ModelError(f"a comma is missing in {glued[0][:30]!r}")
    positions: dict[str, int] = {}
    text = _NAME.sub(lambda name: f"%{positions.setdefault(name[0], len(positions))}", term)
    return _parsed(text), list(positions)


_parsed = lru_cache(maxsize=1024)(Expression)
