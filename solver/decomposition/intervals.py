"""The range of an expression, from the ranges of its variables."""

from collections.abc import Callable
from itertools import product

from solver.model.expression import Argument, Call, Node, is_truth_value

Interval = tuple[int, int]


def interval_of(node: Node, of_variable: Callable[[int], Interval]) -> Interval:
    """It holds every value that the expression has where it is defined."""
    if not isinstance(node, Call):
        return of_variable(node.position) if isinstance(node, Argument) else (node, node)
    if is_truth_value(node):
        return 0, 1
    name, parts = node.operator, [interval_of(operand, of_variable) for operand in node.operands]
    lows, highs = zip(*parts, strict=True)
    if name == "if":
        return min(lows[1:]), max(highs[1:])
    if name in _MONOTONIC:
        return _MONOTONIC[name](lows), _MONOTONIC[name](highs)
    if name in ("sub", "dist", "neg"):
        (a, b), (c, d) = [(0, 0), *parts][-2:]
        return _magnitude((a - d, b - c)) if name == "dist" else (a - d, b - c)
    return _curved(name, parts)


_MONOTONIC: dict[str, Callable[[tuple[int, ...]], int]] = {"add": sum, "min": min, "max": max}


def _magnitude(interval: Interval) -> Interval:
    low, high = interval
    return max(low, -high, 0), max(-low, high)


def _curved(name: str, parts: list[Interval]) -> Interval:
    (low, high), (least, most) = parts[0], _magnitude(parts[0])
    if name == "mul":
        for part in parts[1:]:
            corners = [a * b for a, b in product((low, high), part)]
            low, high = min(corners), max(corners)
        return low, high
    if name in ("abs", "sqr"):
        return (least, most) if name == "abs" else (least**2, most**2)
    if name == "pow":
        most = max(most, 1) ** min(max(parts[1][1], 0), 64)
        return -most * (low < 0), most
    if name == "mod":
        most = min(most, max(_magnitude(parts[1])[1] - 1, 0))
        return -most * (low < 0), most * (high > 0)
    most //= max(_magnitude(parts[1])[0], 1)
    return -most * (low < 0 or parts[1][0] < 0), most


def is_total(node: Node) -> bool:
    """Whether it is surely defined everywhere."""
    if not isinstance(node, Call) or is_truth_value(node):
        return True
    return node.operator not in ("div", "mod", "pow") and all(map(is_total, node.operands))
