"""Large neighbourhood search: most variables get the best solution's values, and the rest are free."""

import cython
import numpy as np
from numpy.typing import ArrayLike

from solver.kernel.arrays import Longs, doubles, ints, longs
from solver.kernel.cp.propagators.sorting import Ranking
from solver.kernel.cp.store import Store
from solver.kernel.network import Network
from solver.kernel.samplers.random import Random


class Neighbourhoods:
    """The free variables are, by `kind`: any; neighbours in the model's order; those whose values
    are near each other; or neighbours in the constraints. Each kind has a size of its own, which
    grows when a run exhausts its neighbourhood, and shrinks when it gives up.
    """

    def __init__(self, store: Store, decisions: ArrayLike, seed: int) -> None:
        """`decisions` are the variables that the others follow from."""
        self.store, self.decisions = store, longs(decisions)
        self.network: Network = store.state.network
        self.random = Random(seed)
        self.length, self.kinds, self.kind = len(self.decisions), 4, 0
        self.sizes = doubles([max(3.0, 0.1 * self.length)] * self.kinds)
        self.gains, self.costs = doubles([1.0] * self.kinds), doubles([1.0] * self.kinds)
        self.by_value = Ranking(self.length)
        # By variable: whether it is a decision, and the latest neighbourhood to free it or meet it.
        self.is_decision, self.freed, self.met = (ints(store.variable_count) for _ in range(3))
        np.asarray(self.is_decision)[decisions] = 1
        self.number, self.frontier = 0, longs(store.variable_count)
        # The variables to hold, in a random order.
        self.held, self.held_count = longs(self.length), 0

    def draw(self, guide: Longs) -> None:
        self.number += 1
        self.kind = self._draw_kind()
        wanted = min(
            cython.cast(cython.long, self.sizes[self.kind] * (0.6 + 0.8 * self.random.fraction()))
            + 1,
            self.length,
        )
        if self.kind == 0:
            for _ in range(wanted):
                self.freed[self.decisions[self.random.below(self.length)]] = self.number
        elif self.kind == 3:
            self._free_linked(wanted)
        else:
            self._free_stretches(guide, wanted)
        self.held_count = 0
        for place in range(self.length):
            if self.freed[self.decisions[place]] != self.number:
                other = self.random.below(self.held_count + 1)
                self.held[self.held_count], self.held[other] = (
                    self.held[other],
                    self.decisions[place],
                )
                self.held_count += 1
        self.store.work += self.length

    def _draw_kind(self) -> int:
        """Half of the time, the one that has gained most for its cost."""
        best = self.random.below(self.kinds)
        for kind in range(self.kinds * self.random.below(2)):
            if self.gains[kind] * self.costs[best] > self.gains[best] * self.costs[kind]:
                best = kind
        return best

    def _free_stretches(self, guide: Longs, wanted: int) -> None:
        if self.kind == 2:
            for place in range(self.length):
                self.by_value.keys[place] = guide[self.decisions[place]]
            self.by_value.sort()
        stretches = 1 + self.random.below(3)
        for _ in range(stretches):
            first = self.random.below(self.length)
            for step in range(first, first + (wanted + stretches - 1) // stretches):
                place = (
                    self.by_value.order[step % self.length]
                    if self.kind == 2
                    else step % self.length
                )
                self.freed[self.decisions[place]] = self.number

    def _free_linked(self, wanted: int) -> None:
        """Grows a set of variables through random constraints of its members, small ones first."""
        network, found = self.network, 0
        for attempt in range(30 * wanted):
            variable = self.decisions[self.random.below(self.length)]
            if found and attempt % 64:
                member = self.frontier[self.random.below(found)]
                first, degree = (
                    network.slot_start[member],
                    network.slot_start[member + 1] - network.slot_start[member],
                )
                if not degree:
                    continue
                constraint = network.owners[network.slots[first + self.random.below(degree)]]
                first, arity = (
                    network.scope_start[constraint],
                    network.scope_start[constraint + 1] - network.scope_start[constraint],
                )
                if arity > 50 and self.random.below(arity) > 50:
                    continue
                variable = network.scopes[first + self.random.below(arity)]
            if self.met[variable] != self.number:
                self.met[variable] = self.freed[variable] = self.number
                self.frontier[found], found, wanted = (
                    variable,
                    found + 1,
                    wanted - self.is_decision[variable],
                )
                if not wanted:
                    break

    def review(self, has_improved: bool, is_exhausted: bool, work: int) -> None:
        kind = self.kind
        self.gains[kind] = 0.98 * self.gains[kind] + (1.0 if has_improved else 0.001)
        self.costs[kind] = 0.98 * self.costs[kind] + work
        if not has_improved:
            self.sizes[kind] = min(
                max(self.sizes[kind] * (1.04 if is_exhausted else 0.92), 2.0), 2.0 * self.length
            )
