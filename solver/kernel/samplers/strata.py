"""Chen's heuristic sampling, with a stratum for each depth and number of children."""

from solver.kernel.arrays import longs
from solver.kernel.samplers.levelwise import Levelwise
from solver.kernel.tree import Tree


class Strata(Levelwise):
    """One node represents each stratum, with the weight of all that fell in it."""

    def __init__(self, tree: Tree, seed: int) -> None:
        Levelwise.__init__(self, tree, seed)
        widest = max(list(self.state.sizes) + list(self.state.network.domain_sizes), default=0)
        # Where memory is short, the largest numbers of children share a stratum.
        self.node_of = longs([-1] * min(widest + 1, self.snapshots.most))

    def expand(self) -> int:
        children = 0
        for node in range(self.count):
            children += self.sizes[self.slot_of(self.depth, node)]
        # Every child is visited, unless the limit leaves room for only every so many.
        room = (self.visit_limit - self.tree.visits) // self.levels_below(self.depth)
        stride = (children - 1) // max(room, 1) + 1
        if stride > 1:
            self.exact = False
        rank = self.random.below(stride)
        for node in range(self.count):
            slot = self.slot_of(self.depth, node)
            self.snapshots.load(slot, self.depth)
            self.tree.after_jump()
            variable, weight = self.variables[slot], self.weights[slot] * stride
            while rank < self.sizes[slot]:
                if self._descend(variable, rank, weight):
                    self._offer(weight)
                self.tree.undo()
                rank += stride
            rank -= self.sizes[slot]
        for node in range(self.next_count):
            size = self.sizes[self.slot_of(self.depth + 1, node)]
            self.node_of[min(size, len(self.node_of) - 1)] = -1
        return 0

    def _offer(self, weight: float) -> int:
        variable = self.tree.pick()
        stratum = min(self.tree.children(variable), len(self.node_of) - 1)
        node = self.node_of[stratum]
        if node < 0:
            self.node_of[stratum] = self.next_count
            self.next_count += 1
            return self.keep(self.next_count - 1, variable, weight)
        self.exact = False
        slot = self.slot_of(self.state.depth, node)
        self.weights[slot] += weight
        if self.random.fraction() * self.weights[slot] < weight:
            self.keep(node, variable, self.weights[slot])
        return 0
