"""Predicates written as text, such as `ne(dist(%0,%1),3)`, which the kernel compiles."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from solver.errors import ModelError, Unsupported
from solver.model.domain import Domain
from solver.model.operators import OPERATORS, TOO_LARGE, apply
from solver.model.relations import Arrays, Relation, require_positions

MAX_NESTING = 200
_TOKEN = re.compile(r"[a-zA-Z]+\(|%\d{1,9}|[+-]?\d{1,30}|.", re.ASCII)


class Argument(NamedTuple):
    position: int


class Call(NamedTuple):
    operator: str
    operands: tuple["Node", ...]


Node = int | Argument | Call


class Expression(Relation):
    """Holds where the expression is not zero. `%0` is the first variable of the scope."""

    kind = "expression"

    def __init__(self, text: str) -> None:
        self.text = "".join(text.split()).lower()
        tokens = ["", *reversed(_TOKEN.findall(self.text))]
        try:
            if re.search(r"\w\s+\w", text):
                raise ModelError("a comma is missing between two operands")
            self.root = _parse(tokens, MAX_NESTING)
            if tokens[-1]:
                raise ModelError(f"unexpected {tokens[-1]!r} after the end")
        except ModelError as error:
            raise type(error)(f"expression {text[:80]!r}: {error}") from None
        self.positions = sorted(positions_in(self.root))
        self._validated: set[tuple[int, ...]] = set()

    def stored(self, arrays: Arrays) -> list[Any]:
        return [self.text]

    def holds(self, values: Sequence[int]) -> bool:
        return bool(evaluate(self.root, values))

    def validate(self, domains: Sequence[Domain]) -> None:
        require_positions(self.positions[-1:], len(domains))
        reaches = tuple([domains[position].reach for position in self.positions])
        if reaches not in self._validated:
            reach_of(self.root, dict(zip(self.positions, reaches, strict=True)))
            self._validated.add(reaches)


def _parse(tokens: list[str], nesting_left: int) -> Node:
    """Takes one expression off `tokens`, which are reversed and end in an empty one."""
    token = tokens.pop()
    if token[-1:].isdecimal():
        return Argument(int(token[1:])) if token[0] == "%" else int(token)
    name = token.removesuffix("(")
    if name == token or not name:
        raise ModelError(f"expected a number, %N or an operator, not {token or 'the end'!r}")
    if name not in OPERATORS:
        raise Unsupported(f"unknown operator {name!r}")
    if not nesting_left:
        raise Unsupported(f"nested more than {MAX_NESTING} deep")
    operands = _parse_operands(tokens, nesting_left - 1, may_have_set=name in ("in", "notin"))
    if not OPERATORS[name].fewest <= len(operands) <= OPERATORS[name].most:
        raise Unsupported(f"{name} cannot take {len(operands)} operands")
    return Call(name, tuple(operands))


def _parse_operands(tokens: list[str], nesting_left: int, may_have_set: bool) -> list[Node]:
    operands: list[Node] = []
    separator = tokens.pop() if tokens[-1] == ")" else ","
    while separator == ",":
        if may_have_set and operands and tokens[-1] == "set(":
            tokens.pop()
            operands += _parse_operands(tokens, nesting_left, may_have_set=False)
        else:
            operands.append(_parse(tokens, nesting_left))
        separator = tokens.pop()
    if separator == ".":
        raise Unsupported("ranges and decimals are not supported in an expression")
    if separator != ")":
        raise ModelError(f"expected ',' or ')', not {separator or 'the end'!r}")
    return operands


def evaluate(node: Node, values: Sequence[int]) -> int | None:
    """None where it is undefined."""
    if isinstance(node, Call):
        return apply(node.operator, [evaluate(operand, values) for operand in node.operands])
    return values[node.position] if isinstance(node, Argument) else node


def reach_of(node: Node, reaches: Mapping[int, int]) -> int:
    """A bound on the node's magnitude. The kernel's arithmetic must never overflow."""
    if isinstance(node, Argument):
        return reaches[node.position]
    if isinstance(node, Call):
        reach = OPERATORS[node.operator].reach(*[reach_of(o, reaches) for o in node.operands])
    else:
        reach = abs(node)
    if reach >= TOO_LARGE:
        raise Unsupported("an expression could overflow 64 bits on these domains")
    return reach


def positions_in(node: Node) -> set[int]:
    if isinstance(node, Call):
        return set().union(*map(positions_in, node.operands))
    return {node.position} if isinstance(node, Argument) else set()


def spelled(node: Node) -> str:
    if isinstance(node, Call):
        return f"{node.operator}({','.join(map(spelled, node.operands))})"
    return f"%{node.position}" if isinstance(node, Argument) else str(node)


def is_truth_value(node: Node) -> bool:
    return isinstance(node, Call) and OPERATORS[node.operator].kind in ("comparison", "logic")
