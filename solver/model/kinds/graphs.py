"""Constraints on graphs."""

from dataclasses import dataclass

from solver.errors import ModelError
from solver.model.kinds.counting import scalar_product
from solver.model.terms import Condition
from solver.model.whole import (
    Global,
    Number,
    NumberRows,
    Numbers,
    Terms,
    Test,
    require_equal_lengths,
)

ANYTHING = Condition("notin", ())


@dataclass(eq=False)
class Circuit(Global):
    """Each term is its node's successor. The nodes that are not their own make exactly one
    circuit, whose length meets `size`.
    """

    kind = "circuit"
    successors: Terms
    size: Test = ANYTHING
    start: Number = 0

    def is_met(self) -> bool:
        following = dict(enumerate(self.successors, self.start))
        moving = [node for node, successor in following.items() if node != successor]
        if not moving or set(self.successors) != following.keys():
            return False
        node, length = following[moving[0]], 1
        while node != moving[0]:
            node, length = following[node], length + 1
        return length == len(moving) and self.size.is_met(length)


@dataclass(eq=False)
class Flow(Global):
    """Each term flows along its arc. What leaves a node, less what enters, is its balance. Nodes
    count from 0. With `weights`, the cost of the whole flow meets the condition.
    """

    kind = "flow"
    terms: Terms
    arcs: NumberRows
    balance: Numbers
    weights: Numbers = ()
    condition: Test = ANYTHING

    def check(self) -> None:
        require_equal_lengths("the arcs' lists", self.terms, self.arcs, self.weights or self.arcs)
        nodes = range(len(self.balance))
        if not all(len(arc) == 2 and arc[0] in nodes and arc[1] in nodes for arc in self.arcs):
            raise ModelError(f"each arc must join two of the {len(nodes)} nodes")

    def is_met(self) -> bool:
        net = [0] * len(self.balance)
        for (source, target), amount in zip(self.arcs, self.terms, strict=True):
            net[source] += amount
            net[target] -= amount
        cost = scalar_product(self.terms, self.weights) if self.weights else 0
        return net == list(self.balance) and self.condition.is_met(cost)
