from solver.kernel.algorithms.algorithm import Algorithm
from solver.kernel.orderings.weighted_degree import WeightedDegree
from solver.model import Problem
from solver.orderings.fail_first import FailFirst


class DomWdeg(FailFirst):
    """The smallest ratio of domain size to the weight of constraints, which grows as they fail."""

    name = "dom/wdeg"

    def has_fixed_tree(self) -> bool:
        return False

    def build(self, problem: Problem, algorithm: Algorithm) -> WeightedDegree:
        return WeightedDegree(algorithm.state, self.candidates(algorithm.network))
