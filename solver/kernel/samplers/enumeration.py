"""Stochastic enumeration: follows up to `width` evenly spaced children of a whole level."""

import cython

from solver.kernel.arrays import doubles, longs
from solver.kernel.samplers.levelwise import Levelwise
from solver.kernel.tree import Tree


class Enumeration(Levelwise):
    """Each child of node i is followed with probability `chances[i]`, and weighs that much more.

    The nodes are laid end to end in `order`, and one random start picks every child at a whole
    number of units from it: systematic sampling.
    """

    def __init__(self, tree: Tree, seed: int, width: int) -> None:
        Levelwise.__init__(self, tree, seed)
        self.width = min(width, self.snapshots.most)
        self.order, self.chances = longs(self.snapshots.most + 1), doubles(self.snapshots.most + 1)

    def choose_width(self) -> int:
        levels_left = self.levels_below(self.depth)
        return min(self.width, (self.visit_limit - self.tree.visits) // levels_left)

    def rate_nodes(self) -> int:
        """Fills `order`, and `chances` up to a common factor."""
        for node in range(self.count):
            self.order[node], self.chances[node] = node, 1.0
        return 0

    def on_kept(self, parent: int, node: int) -> int:
        """Called in the state of each node that is kept for the next level."""
        return 0

    def expand(self) -> int:
        self.rate_nodes()
        self._scale_chances(max(1, self.choose_width()))
        position = self.random.fraction()
        for place in range(self.count):
            position = self._visit_children(self.order[place], position)
        return 0

    def _scale_chances(self, wanted: int) -> None:
        """So that they add up to `wanted` children, with none above 1."""
        children, first = 0, self.slot_of(self.depth, 0)
        for node in range(self.count):
            children += self.sizes[first + 2 * node]
        factor = 0.0
        if children > wanted:
            self.exact = False
            # Rises from below, so stopping early only follows a few children fewer.
            for _ in range(6):
                certain, rest = 0, 0.0
                for node in range(self.count):
                    size, chance = self.sizes[first + 2 * node], self.chances[node]
                    is_certain = factor * chance >= 1
                    certain += size * is_certain
                    rest += size * chance * (1 - is_certain)
                if (wanted - certain) / rest <= factor:
                    break
                factor = (wanted - certain) / rest
        for node in range(self.count):
            self.chances[node] = min(1.0, factor * self.chances[node]) if children > wanted else 1.0

    def _visit_children(self, node: int, position: float) -> float:
        """`position` is the distance to the next pick, from this node's first child."""
        slot, chance = self.slot_of(self.depth, node), self.chances[node]
        variable, size, weight = self.variables[slot], self.sizes[slot], self.weights[slot] / chance
        if position < size * chance:
            self.snapshots.load(slot, self.depth)
            self.tree.after_jump()
        while position < size * chance:
            rank = min(cython.cast(cython.long, position / chance), size - 1)
            if self._descend(variable, rank, weight):
                self.keep(self.next_count, self.tree.pick(), weight)
                self.on_kept(node, self.next_count)
                self.next_count += 1
            self.tree.undo()
            position += 1.0
        return position - size * chance
