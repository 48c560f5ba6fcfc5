"""Writes expressions as XCSP3, which is stricter than the model about what is a truth value."""

from collections.abc import Sequence
from itertools import combinations, pairwise

from solver.decomposition.intervals import is_total
from solver.model.expression import Argument, Call, Node, is_truth_value
from solver.model.operators import OPERATORS


def truth(node: Node, names: Sequence[str]) -> str:
    text = number(node, names)
    return text if is_truth_value(node) else f"ne({text},0)"


def number(node: Node, names: Sequence[str]) -> str:
    if not isinstance(node, Call):
        return names[node.position] if isinstance(node, Argument) else str(node)
    name, operands = node
    write = truth if OPERATORS[name].kind == "logic" else number
    parts = [write(operand, names) for operand in operands]
    if name == "if":
        parts[0] = truth(operands[0], names)
    if name in ("in", "notin"):
        return _membership(node, parts)
    if name in ("eq", "ne", "iff") and len(parts) > 2:
        pairs = combinations(parts, 2) if name == "ne" else pairwise(parts)
        return _joined("and", [f"{name}({a},{b})" for a, b in pairs])
    return _joined(name, parts) if OPERATORS[name].most > 3 else f"{name}({','.join(parts)})"


def _membership(node: Call, parts: list[str]) -> str:
    """`parts` are the operands as written. An XCSP3 set holds one or more constants."""
    (name, (_, *members)), (subject, *written) = node, parts
    if not members:
        return f"{'ne' if name == 'in' else 'eq'}({subject},{subject})"
    if all(isinstance(member, int) for member in members):
        return f"{name}({subject},set({','.join(written)}))"
    if name == "notin":
        return _joined("and", [f"ne({subject},{text})" for text in written])
    # One undefined member makes the whole test false, even if another matches.
    pairs = zip(members, written, strict=True)
    defined = [f"eq({text},{text})" for member, text in pairs if not is_total(member)]
    return _joined("and", [_joined("or", [f"eq({subject},{text})" for text in written]), *defined])


def _joined(name: str, parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{name}({','.join(parts)})"
