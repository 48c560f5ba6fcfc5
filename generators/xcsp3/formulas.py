"""Writes expressions as XCSP3, which is stricter than the model about what is a truth value."""

from collections.abc import Sequence
from itertools import combinations, pairwise

from solver import model
from solver.model.expression import Argument, Call, Node, is_truth_value
from solver.model.operators import OPERATORS


def formula_of(relation: model.Relation) -> Node | None:
    """None for a relation that is not written as an intension."""
    match relation:
        case model.Expression():
            return relation.root
        case model.SomeDiffer():
            return Call("or", (*(Call("ne", _arguments(pair)) for pair in relation.pairs),))
        case model.DistinctDistances():
            sides = (
                [Call("dist", _arguments(side)) for side in (c[:2], c[2:])]
                for c in relation.comparisons
            )
            return Call("and", (*(Call("ne", tuple(pair)) for pair in sides),))
    return None


def _arguments(positions: Sequence[int]) -> tuple[Node, ...]:
    return tuple(map(Argument, positions))


def truth(node: Node, names: Sequence[str]) -> str:
    text = _number(node, names)
    return text if is_truth_value(node) else f"ne({text},0)"


def positions_in(node: Node) -> set[int]:
    if isinstance(node, Call):
        return set().union(*map(positions_in, node.operands))
    return {node.position} if isinstance(node, Argument) else set()


def _number(node: Node, names: Sequence[str]) -> str:
    if not isinstance(node, Call):
        return names[node.position] if isinstance(node, Argument) else str(node)
    name, operands = node
    write = truth if OPERATORS[name].kind == "logic" else _number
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
    defined = [f"eq({text},{text})" for member, text in pairs if _may_be_undefined(member)]
    return _joined("and", [_joined("or", [f"eq({subject},{text})" for text in written]), *defined])


def _may_be_undefined(node: Node) -> bool:
    if not isinstance(node, Call) or is_truth_value(node):
        return False
    return node.operator in ("div", "mod", "pow") or any(map(_may_be_undefined, node.operands))


def _joined(name: str, parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{name}({','.join(parts)})"
