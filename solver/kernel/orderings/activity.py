"""Weights that grow with failures and fade with time."""

from numpy.typing import ArrayLike

from solver.kernel.network import Network
from solver.kernel.orderings.scored import Scored
from solver.kernel.state import State


class Activity(Scored):
    """When a constraint fails, its open variables share a gain, and those with small domains get most
    (Wattez and others, 2019). Where failures are analysed, each variable that took part gains instead.
    """

    def __init__(self, state: State, weights: ArrayLike, per_value: bool, decay: float) -> None:
        Scored.__init__(self, state, weights, per_value)
        self.network: Network = state.network
        self.growth: float = 1 / decay

    def on_failure(self, constraint: int) -> None:
        if self.learns:
            self.age(self.growth if constraint < 0 else 1.0002)
            if constraint >= 0:
                self._share(
                    self.network.scope_start[constraint], self.network.scope_start[constraint + 1]
                )

    def _share(self, start: int, end: int) -> None:
        state, open_count = self.state, 0
        for slot in range(start, end):
            open_count += state.levels[self.network.scopes[slot]] == 0
        for slot in range(start, end):
            variable = self.network.scopes[slot]
            if not state.levels[variable]:
                self.add(variable, 1.0 / (open_count * max(state.sizes[variable], 1)))
            elif open_count < 2:
                self.add(variable, 1.0 / (end - start))

    def on_involved(self, variable: int) -> None:
        self.add(variable, 1.0)
