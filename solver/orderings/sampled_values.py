"""Near the root, orders a variable's values by samples of the subtree below each."""

import math
from typing import Literal

from pydantic import Field

from solver.kernel.orderings.values import Delegated
from solver.kernel.samplers.partial_backtracking import PartialBacktracking
from solver.kernel.tree import Tree
from solver.orderings.sampling import aside
from solver.orderings.values import Subject, ValueOrderingSpec


class Sampled(ValueOrderingSpec):
    """Near the root, by Knuth's estimate of the subtree below each value."""

    name = "sampled"

    prefer: Literal["larger", "smaller", "solutions"] = Field(
        default="larger", description="subtrees; or those with most solutions, and then the larger"
    )
    samples: int = Field(default=10, ge=1, le=10**9, description="for each value")
    max_depth: int = Field(default=4, ge=0, le=10**9, description="the first level not sampled")

    def build(self, subject: Subject) -> Delegated:
        searched = subject.tree
        tree = Tree(searched.algorithm, searched.ordering)
        sampler = PartialBacktracking(tree, subject.seed, most_children=1)

        def rank(variable: int, value: int) -> tuple[float, float]:
            is_consistent = tree.descend(variable, value)
            if is_consistent:
                sampler.run(self.samples)
            tree.undo()
            if not is_consistent:
                return math.inf, 0
            size = sum(list(sampler.level_visits))
            solutions = sampler.solutions if self.prefer == "solutions" else 0
            return -solutions, size if self.prefer == "smaller" else -size

        def order(variable: int, values: list[int]) -> list[int]:
            tree.bound = searched.bound
            with aside(tree):
                return sorted(values, key=lambda value: rank(variable, value))

        return Delegated(tree.state, order, self.max_depth - 1)
