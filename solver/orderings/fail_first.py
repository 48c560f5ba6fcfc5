"""The fail-first orderings. Degrees and constraint counts are those of the whole problem."""

from itertools import pairwise
from typing import Literal

import numpy as np
from pydantic import Field

from solver.kernel.algorithms.algorithm import Algorithm
from solver.kernel.network import Network
from solver.kernel.orderings.fail_first import SmallestRatio
from solver.model import Problem
from solver.orderings.base import OrderingSpec


class FailFirst(OrderingSpec):
    ties: Literal["first", "last"] = Field(
        default="first", description="which variable of the model wins a tie"
    )

    def candidates(self, network: Network) -> list[int]:
        """In order of preference among ties."""
        return sorted(range(network.variable_count), reverse=self.ties == "last")


class FixedWeights(FailFirst):
    def weights(self, network: Network) -> list[int]:
        return [1] * network.variable_count

    def build(self, problem: Problem, algorithm: Algorithm) -> SmallestRatio:
        network = algorithm.network
        return SmallestRatio(algorithm.state, self.candidates(network), self.weights(network))


class Ff(FixedWeights):
    """Fail first: the smallest domain."""

    name = "ff"


class FfThenDeg(FixedWeights):
    """The smallest domain, then the most neighbours."""

    name = "ff+deg"

    def candidates(self, network: Network) -> list[int]:
        degrees = _degrees(network)
        return sorted(super().candidates(network), key=lambda variable: -degrees[variable])


class FfOverDeg(FixedWeights):
    """The smallest ratio of domain size to number of neighbours."""

    name = "ff/deg"

    def weights(self, network: Network) -> list[int]:
        return _degrees(network)


class FfOverCon(FixedWeights):
    """The smallest ratio of domain size to number of constraints."""

    name = "ff/con"

    def weights(self, network: Network) -> list[int]:
        return list(np.diff(network.slot_start).tolist())


def _degrees(network: Network) -> list[int]:
    flat = np.asarray(network.scopes).tolist()
    scopes: list[list[list[int]]] = [[] for _ in range(network.variable_count)]
    for start, end in pairwise(np.asarray(network.scope_start).tolist()):
        for variable in (scope := flat[start:end]):
            scopes[variable].append(scope)
    return [len({variable}.union(*own)) - 1 for variable, own in enumerate(scopes)]
