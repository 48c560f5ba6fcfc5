"""Linear forms: weighted sums of variables, which bounds propagate far faster than supports."""

import math
from collections.abc import Callable, Iterable

from solver.model.expression import Argument, Call, Node
from solver.model.global_constraints import Sum
from solver.model.terms import COMPARISONS, Term, call


class Form:
    def __init__(self, coefficients: dict[int, int] | None = None, constant: int = 0) -> None:
        self.coefficients = {v: c for v, c in (coefficients or {}).items() if c}
        self.constant = constant

    @classmethod
    def total(cls, parts: Iterable[tuple["Form", int]]) -> "Form":
        """Of each form times its factor."""
        coefficients, constant = dict[int, int](), 0
        for form, factor in parts:
            constant += factor * form.constant
            for variable, coefficient in form.coefficients.items():
                coefficients[variable] = coefficients.get(variable, 0) + factor * coefficient
        return cls(coefficients, constant)

    @property
    def variables(self) -> list[int]:
        return list(self.coefficients)

    def term(self) -> Term:
        parts = [f"%{v}" if c == 1 else f"mul({c},%{v})" for v, c in self.coefficients.items()]
        if not parts:
            return self.constant
        parts += [str(self.constant)] * bool(self.constant)
        return parts[0] if len(parts) == 1 else call("add", *parts)

    def compared(self, operator: str, limit: int = 0) -> Sum:
        """On `variables`."""
        return compared(self.coefficients.values(), operator, limit - self.constant)

    def at_most(self, limit: int) -> Sum:
        return self.compared("le", limit)


def compared(coefficients: Iterable[int], operator: str, limit: int) -> Sum:
    low = {"gt": limit + 1, "ge": limit, "eq": limit, "ne": limit}.get(operator)
    high = {"lt": limit - 1, "le": limit, "eq": limit, "ne": limit}.get(operator)
    return Sum(coefficients, low, high, inside=operator != "ne")


def form_of(node: Node, otherwise: Callable[[Call], Form]) -> Form:
    """`otherwise` gives the form of a part that is not linear."""
    if not isinstance(node, Call):
        return Form({node.position: 1}) if isinstance(node, Argument) else Form({}, node)
    if node.operator == "mul":
        varying = [operand for operand in node.operands if not isinstance(operand, int)]
        if len(varying) > 1:
            return otherwise(node)
        factor = math.prod(operand for operand in node.operands if isinstance(operand, int))
        return Form.total([(form_of(varying[0] if varying else 1, otherwise), factor)])
    signs = {"add": [1] * len(node.operands), "sub": [1, -1], "neg": [-1]}.get(node.operator)
    if signs is None:
        return otherwise(node)
    return Form.total(zip((form_of(o, otherwise) for o in node.operands), signs, strict=True))


def is_comparison(node: Node) -> bool:
    return isinstance(node, Call) and node.operator in COMPARISONS and len(node.operands) == 2


def as_sum(root: Node, arity: int) -> Sum | None:
    """The same as the expression, if that compares two linear forms."""
    if not isinstance(root, Call) or not is_comparison(root):
        return None
    curved: list[Call] = []

    def note(part: Call) -> Form:
        curved.append(part)
        return Form()

    form = form_of(Call("sub", root.operands), note)
    coefficients = [form.coefficients.get(position, 0) for position in range(arity)]
    return None if curved else compared(coefficients, root.operator, -form.constant)
