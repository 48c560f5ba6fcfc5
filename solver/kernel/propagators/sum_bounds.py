"""Bounds consistency on a weighted sum."""

from solver.kernel.arrays import longs
from solver.kernel.propagators.agenda import Agenda
from solver.kernel.propagators.propagator import Propagator
from solver.kernel.relations.sum import SumRelation


class SumBounds(Propagator):
    """One pass a call. The agenda brings the constraint back for what that pass changed."""

    def __init__(self, agenda: Agenda, relation: SumRelation) -> None:
        Propagator.__init__(self, agenda)
        self.sum, self.awaits_singleton = relation, not relation.inside
        # The range of each term.
        self.least, self.most = longs(self.sum.arity), longs(self.sum.arity)

    def revise(self, constraint: int, changed: int) -> bool:
        first, least, most = self.network.scope_start[constraint], 0, 0
        self.state.meter.count(self.sum.arity)
        if not self.sum.inside:
            return self._revise_outside(constraint, first)
        for position in range(self.sum.arity):
            self._measure(self.network.scopes[first + position], position)
            least, most = least + self.least[position], most + self.most[position]
        if least > self.sum.high or most < self.sum.low:
            return False
        for position in range(self.sum.arity):
            low = self.sum.low - most + self.most[position]
            high = self.sum.high - least + self.least[position]
            if low > self.least[position] or high < self.most[position]:
                variable = self.network.scopes[first + position]
                self._confine(variable, self.sum.coefficients[position], low, high)
                if not self.agenda.pruned(constraint, variable):
                    return False
        return True

    def _measure(self, variable: int, position: int) -> None:
        coefficient = self.sum.coefficients[position]
        one = coefficient * self.network.value_at(variable, self.state.next_value(variable, 0))
        other = coefficient * self.network.value_at(variable, self.state.last_value(variable))
        self.least[position], self.most[position] = min(one, other), max(one, other)

    def _confine(self, variable: int, coefficient: int, low: int, high: int) -> int:
        if coefficient < 0:
            coefficient, low, high = -coefficient, -high, -low
        start = self.network.first_above(variable, coefficient, low - 1)
        return self.state.keep_range(
            variable, start, self.network.first_above(variable, coefficient, high)
        )

    def _revise_outside(self, constraint: int, first: int) -> bool:
        """A sum that must miss a range prunes nothing until one variable is left to choose."""
        undecided = -1
        for slot in range(first, first + self.sum.arity):
            variable = self.network.scopes[slot]
            if self.state.sizes[variable] == 1:
                self.state.values[variable] = self.state.next_value(variable, 0)
            elif undecided >= 0:
                return True
            else:
                undecided = slot
        if undecided < 0:
            return self.sum.allows(first)
        size = self.state.sizes[self.network.scopes[undecided]]
        self.sum.filter(first, undecided)
        return self.report(constraint, self.network.scopes[undecided], size)
