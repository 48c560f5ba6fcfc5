"""Where each kind of constraint registers how it is read, and how it is written."""

from collections.abc import Callable, Iterable, Sequence
from functools import singledispatch
from typing import NamedTuple

from generators.xcsp3.formulas import number, truth
from generators.xcsp3.parts import Parts
from solver import ModelError, Unsupported
from solver.model import STAR, Relation
from solver.model.terms import Condition, Term, parsed, position_of
from solver.model.whole import Global

# A global constraint has its variables' names in its terms; any other comes with them.
Stated = Global | tuple[Relation, Sequence[str]]
Read = Callable[[Parts], Stated]


class Reader(NamedTuple):
    read: Read
    attributes: tuple[str, ...]
    # Each child that it may have, with that child's attributes.
    children: dict[str, tuple[str, ...]]


READERS: dict[str, Reader] = {}


def reads(tag: str, children: str, attributes: str = "") -> Callable[[Read], Read]:
    """`children` is as in "list:startindex index:rank value". Anything else is refused."""

    def register(read: Read) -> Read:
        named = (child.split(":") for child in children.split())
        allowed = {name: tuple(own) for name, *own in named}
        READERS[tag] = Reader(read, tuple(attributes.split()), allowed)
        return read

    return register


class Pen:
    """Writes the terms of one constraint with its variables' names, and notes which it used."""

    def __init__(self, scope: Sequence[str]) -> None:
        self.scope, self.used = scope, set[str]()

    def term(self, term: Term) -> str:
        if not isinstance(term, str):
            return "*" if term == STAR else str(term)
        if (position := position_of(term)) is not None:
            self.used.add(self.scope[position])
            return self.scope[position]
        self.used.update(self.scope[position] for position in parsed(term).positions)
        return number(parsed(term).root, self.scope)

    def test(self, text: str) -> str:
        self.term(text)
        return truth(parsed(text).root, self.scope)

    def words(self, terms: Iterable[Term]) -> str:
        return " ".join(map(self.term, terms))

    def tuples(self, rows: Iterable[Iterable[Term]]) -> str:
        return "".join(f"({','.join(map(self.term, row))})" for row in rows)

    def condition(self, condition: Condition) -> str:
        operator, operands = condition.operator, list(map(self.term, condition.operands))
        if operator in ("within", "outside"):
            if not all(isinstance(end, int) for end in condition.operands):
                raise Unsupported("XCSP3 has no range whose ends are variables")
            is_empty = condition.operands[0] > condition.operands[1]
            operator, operand = "in" if operator == "within" else "notin", "..".join(operands)
            return f"({operator},{'{}' if is_empty else operand})"
        is_set = operator in ("in", "notin")
        return f"({operator},{'{' * is_set}{','.join(operands)}{'}' * is_set})"

    def all(self) -> str:
        return self.words(f"%{position}" for position in range(len(self.scope)))


def tagged(tag: str, *content: str, **attributes: object) -> str:
    """An attribute is left out if it is false, 0 or None."""
    given = (f' {k}="{"true" if v is True else v}"' for k, v in attributes.items() if v)
    return f"<{tag}{''.join(given)}> {' '.join(filter(None, content))} </{tag}>"


def if_any(tag: str, content: str) -> str:
    return content and tagged(tag, content)


@singledispatch
def write(relation: Relation, pen: Pen) -> str:
    raise ModelError(f"a {type(relation).__name__} cannot be written as XCSP3")
