"""The operands of global constraints and objectives.

A term is a whole number, or text: a variable such as `%0`, or an expression such as `add(%0,1)`.
Until it is put on a scope, it may have variables' names in place of positions.
"""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from solver.errors import ModelError
from solver.model.domain import Domain
from solver.model.expression import Expression, evaluate
from solver.model.integers import whole_numbers
from solver.model.operators import OPERATORS

# In a definition, every term has been replaced by its value.
Term: TypeAlias = Any
COMPARISONS = ("lt", "le", "gt", "ge", "eq", "ne")
IDENTIFIER = r"[A-Za-z_][A-Za-z0-9_]*"
NAME = re.compile(rf"(?<![\w~])(?>{IDENTIFIER})(?:\[[^\]]*\])*+(?!\s*\()")
POSITION = re.compile(r"%(\d+)")
_WHOLE = re.compile(r"[+-]?[0-9]{1,19}")

parsed = lru_cache(maxsize=16384)(Expression)


def as_term(given: Any) -> Term:
    if isinstance(given, str) and not _WHOLE.fullmatch(given):
        return given
    if not isinstance(given, str | int | np.integer):
        raise ModelError(f"expected a number, a variable or an expression, not {given!r}")
    return whole_numbers([int(given)], "constants")[0]


def position_of(term: Term) -> int | None:
    """None unless the term is just a variable."""
    return int(term[1:]) if isinstance(term, str) and POSITION.fullmatch(term) else None


def value_of(term: Term, values: Sequence[int]) -> int | None:
    """None where it is undefined."""
    if not isinstance(term, str):
        return int(term)
    if (position := position_of(term)) is not None:
        return values[position]
    value = evaluate(parsed(term).root, values)
    return None if value is None else int(value)


def validate_term(term: Term, domains: Sequence[Domain]) -> None:
    position = position_of(term)
    if isinstance(term, str) and (position is None or position >= len(domains)):
        parsed(term).validate(domains)


class Binder:
    """Gives each name that it meets the next position. A symbol becomes its number."""

    def __init__(self, variables: Container[str], symbols: Mapping[str, int]) -> None:
        self.positions: dict[str, int] = {}
        self._variables, self._symbols = variables, symbols

    def __call__(self, term: Term) -> Term:
        if not isinstance(term, str):
            return term
        if term in self._variables:
            return self._position(term)
        if term in self._symbols:
            return self._symbols[term]
        if "%" in term:
            raise ModelError("a parameter such as %0 needs a scope, a <group> or a <slide>")
        if glued := re.search(r"\]\d+", term):
            raise ModelError(f"a comma is missing in {glued[0][:30]!r}")
        return as_term(NAME.sub(lambda name: self._position(name[0]), term))

    def _position(self, name: str) -> str:
        if name in self._symbols and name not in self._variables:
            return str(self._symbols[name])
        return f"%{self.positions.setdefault(name, len(self.positions))}"


class Condition(NamedTuple):
    """A comparison has one operand, `in` and `notin` any number, and `within` and `outside` two."""

    operator: str
    operands: tuple[Term, ...]

    @classmethod
    def of(cls, given: Any) -> "Condition":
        """From a pair such as ("le", 10), ("eq", "x"), ("in", range(2, 6)) or ("in", [1, 3])."""
        if not isinstance(given, tuple | list) or len(given) != 2:
            raise ModelError(f'expected a condition such as ("le", 10), not {given!r}')
        operator, operand = given
        if operator in ("in", "notin") and isinstance(operand, range) and operand.step == 1:
            operator = "within" if operator == "in" else "outside"
            operand = operand.start, operand.stop - 1
        operands = operand if isinstance(operand, tuple | list | set | range) else [operand]
        needed = 1 if operator in COMPARISONS else 2 if operator in ("within", "outside") else None
        if (needed is None and operator not in ("in", "notin")) or needed not in (
            None,
            len(operands),
        ):
            raise ModelError(f'expected a condition such as ("le", 10), not {given!r}')
        return cls(operator, tuple(map(as_term, operands)))

    def is_met(self, value: int) -> bool:
        if self.operator in ("within", "outside"):
            return bool(self.operands[0] <= value <= self.operands[1]) == (
                self.operator == "within"
            )
        return bool(OPERATORS[self.operator].apply(value, *self.operands))

    def on(self, term: Term) -> str:
        """The expression that says that the term meets this condition."""
        if self.operator == "within":
            return f"and(ge({term},{self.operands[0]}),le({term},{self.operands[1]}))"
        if self.operator == "outside":
            return f"or(lt({term},{self.operands[0]}),gt({term},{self.operands[1]}))"
        return call(self.operator, term, *self.operands)

    def mapped(self, change: Callable[[Term], Term]) -> "Condition":
        return Condition(self.operator, tuple(map(change, self.operands)))


def call(operator: str, *operands: Term) -> str:
    return f"{operator}({','.join(map(str, operands))})"
