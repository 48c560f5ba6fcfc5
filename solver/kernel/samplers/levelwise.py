"""What the samplers share that go down the tree a whole level at a time."""

from solver.kernel.arrays import doubles, longs
from solver.kernel.samplers.sampler import Sampler
from solver.kernel.samplers.snapshots import Snapshots
from solver.kernel.tree import Tree


class Levelwise(Sampler):
    """Holds `count` consistent nodes at `depth`, each standing for its weight in nodes.

    A node's slot indexes its snapshot, the variable that it branches on, its number of children and
    its weight. Odd and even levels take alternate slots.
    """

    def __init__(self, tree: Tree, seed: int) -> None:
        Sampler.__init__(self, tree, seed)
        self.snapshots = Snapshots(self.state)
        slots = 2 * self.snapshots.most + 3
        self.variables, self.sizes, self.weights = longs(slots), longs(slots), doubles(slots)

    def _sample(self, effort: int) -> int:
        self.snapshots.save_base()
        for _ in range(effort):
            self.depth, self.count = self.state.depth, 1
            self.keep(0, self.tree.pick(), 1.0 / effort)
            self.begin()
            while self.count:
                level = self.tree.level_of(self.depth)
                for node in range(self.count):
                    slot = self.slot_of(self.depth, node)
                    self.level_visits[level] += self.weights[slot] * self.sizes[slot]
                self.next_count = 0
                self.expand()
                self.depth, self.count = self.depth + 1, self.next_count
            self.snapshots.load_base()
        return 0

    def slot_of(self, depth: int, node: int) -> int:
        return 1 + 2 * node + (depth & 1)

    def keep(self, node: int, variable: int, weight: float) -> int:
        """Holds the current state as this node of its level."""
        slot = self.slot_of(self.state.depth, node)
        self.variables[slot], self.sizes[slot] = variable, self.tree.children(variable)
        self.weights[slot] = weight
        return self.snapshots.save(slot)

    def begin(self) -> int:
        """Called at the top of each pass down the tree."""
        return 0

    def expand(self) -> int:
        """Visits some children of the level's nodes, and keeps `next_count` of them."""
        raise NotImplementedError
