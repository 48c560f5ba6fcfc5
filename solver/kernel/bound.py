"""The bound of branch and bound: a weighted sum of variables that must stay at or below a limit.

It is no constraint of the network, so it works with every algorithm. To backjumping, every level
is to blame for what it rules out.
"""

from collections.abc import Sequence

from solver.kernel.arrays import longs
from solver.kernel.propagators.agenda import Agenda
from solver.kernel.state import State


class Bound:
    def __init__(self, state: State, variables: Sequence[int], coefficients: Sequence[int]) -> None:
        self.state = state
        self.network = state.network
        self.arity = len(variables)
        self.variables, self.coefficients = longs(variables), longs(coefficients)
        # The least that each term can be.
        self.least = longs(self.arity)
        self.limit = 0

    def total(self) -> int:
        """The least that the sum can be. At a solution, it is the sum."""
        total = 0
        for position in range(self.arity):
            variable, coefficient = self.variables[position], self.coefficients[position]
            if coefficient > 0:
                index = self.state.next_value(variable, 0)
            else:
                index = self.state.last_value(variable)
            self.least[position] = coefficient * self.network.value_at(variable, index)
            total += self.least[position]
        self.state.meter.count(self.arity)
        return total

    def prune(self, agenda: Agenda) -> bool:
        """Removes the values that would pass the limit. Returns False if it must be passed."""
        slack = self.limit - self.total()
        if slack < 0:
            return False
        for position in range(self.arity):
            variable, coefficient = self.variables[position], self.coefficients[position]
            size, most = self.state.sizes[variable], self.least[position] + slack
            if size == 1:
                continue
            if coefficient > 0:
                end = self.network.first_above(variable, coefficient, most)
                self.state.keep_range(variable, 0, end)
            else:
                start = self.network.first_above(variable, -coefficient, -most - 1)
                self.state.keep_range(variable, start, self.network.domain_sizes[variable])
            if self.state.sizes[variable] < size:
                agenda.pruned(-1, variable)
        return True
