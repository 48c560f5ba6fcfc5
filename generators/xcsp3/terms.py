"""Lists, matrices and conditions, as terms with variables' names. None is ever run as Python."""

import re

from generators.xcsp3.declarations import Declarations
from generators.xcsp3.numbers import INTEGER, parse_ranges, without_spaces
from solver import ModelError, Unsupported
from solver.model.terms import COMPARISONS, Condition

MAX_LIST_LENGTH = 2_000_000
_REPEATED = re.compile(rf"({INTEGER}(?:\.\.{INTEGER})?|\*)[xX]([0-9]{{1,18}})")
_LITERAL = re.compile(rf"{INTEGER}(?:\.\.{INTEGER})?|\*|\{{.*\}}", re.DOTALL)
_IDENTIFIER = re.compile(r"[A-Za-z_]\w*+(?!\s*\()")
_BRACKET = re.compile(r"[(){}]")


def split_terms(text: str, separator: str = r"\s+") -> list[str]:
    """Splits outside brackets only."""
    if "(" not in text and "{" not in text:
        return [word for word in re.split(separator, text) if word]
    terms, depth, pieces = [], 0, list[str]()
    for place, piece in enumerate(re.split(f"({separator})", text)):
        if depth == 0 and place % 2:
            terms.append("".join(pieces))
            pieces = []
        else:
            pieces.append(piece)
            depth += sum(map(piece.count, "({")) - sum(map(piece.count, ")}"))
    return [term for term in [*terms, "".join(pieces)] if term]


def expand_list(text: str, declared: Declarations, separator: str = r"\s+") -> list[str]:
    """One term for each member of a compact list, in which 0x3 is three zeros."""
    terms: list[str] = []
    for term in split_terms(text, separator):
        if term in declared.domains or term in declared.symbols:
            terms.append(term)
        elif repeated := _REPEATED.fullmatch(term):
            terms += [repeated[1]] * min(int(repeated[2]), MAX_LIST_LENGTH + 1)
        elif "(" in term or _LITERAL.fullmatch(term):
            terms.append(term)
        else:
            terms += declared.expand(term)
        if len(terms) > MAX_LIST_LENGTH:
            raise Unsupported(f"the list is above the limit of {MAX_LIST_LENGTH:,} members")
    return terms


def identifiers_in(text: str) -> set[str]:
    """The words that could be variables or arrays."""
    return set(_IDENTIFIER.findall(text))


def split_tuples(text: str) -> list[str]:
    """What is inside each of (a,b)(c,d)."""
    insides, depth, start, end = [], 0, 0, 0
    for bracket in _BRACKET.finditer(text):
        if bracket[0] in "({":
            if not depth and (bracket[0] == "{" or text[end : bracket.start()].strip()):
                break
            start, depth = start if depth else bracket.end(), depth + 1
        elif (depth := depth - 1) == 0:
            insides.append(text[start : bracket.start()])
            end = bracket.end()
    if rest := text[end:].strip():
        raise ModelError(f"expected tuples such as (a,b)(c,d), not {rest[:30]!r}")
    return insides


def expand_matrix(text: str, declared: Declarations) -> list[list[str]]:
    """From x[][] or from (a,b)(c,d)."""
    if text.strip() and "(" not in text:
        return declared.rows(text.strip())
    return [expand_list(row, declared, r"[\s,]+") for row in split_tuples(text)]


def parse_condition(text: str) -> Condition:
    """Such as le,10 or eq,y or in,2..5."""
    operator, _, operand = without_spaces(text).partition(",")
    operator = operator.lower()
    if operator not in (*COMPARISONS, "in", "notin") or not operand:
        raise ModelError(f"expected a condition such as (le,10), not {f'({text.strip()[:40]})'!r}")
    members = re.fullmatch(r"\{(.*)\}|set\((.*)\)", operand, re.IGNORECASE)
    is_range = re.fullmatch(rf"{INTEGER}\.\.{INTEGER}", operand)
    if bool(members or is_range) == (operator in COMPARISONS):
        raise ModelError("in and notin take a range or a set, and the other operators do not")
    if members:
        return Condition.of((operator, split_terms(members[1] or members[2] or "", ",")))
    if is_range:
        return Condition.of(("within" if operator == "in" else "outside", parse_ranges(operand)[0]))
    return Condition.of((operator, operand))
