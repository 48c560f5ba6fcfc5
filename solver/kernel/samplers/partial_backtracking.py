"""Purdom's partial backtracking, with Sillito's complete top levels. Knuth's has one child."""

import cython

from solver.kernel.arrays import doubled, doubles, longs
from solver.kernel.samplers.sampler import Sampler
from solver.kernel.tree import Tree


class PartialBacktracking(Sampler):
    """Searches `complete_levels` in full, then samples each subtree below them `effort` times.

    A sampled node with c children follows min(`ratio` * c, `most_children`) of them. If `widening`
    is not negative, `most_children` is unbounded with that probability and otherwise 1.
    """

    def __init__(
        self,
        tree: Tree,
        seed: int,
        most_children: int,
        complete_levels: int = 0,
        ratio: float = 1.0,
        widening: float = -1.0,
    ) -> None:
        Sampler.__init__(self, tree, seed)
        self.most_children = most_children
        self.complete_levels = complete_levels
        self.ratio = ratio
        self.widening = widening
        # For the node at each depth of the branch: what is left to do there, and at what weight.
        levels = self.state.network.variable_count
        self.variables, self.next_ranks = longs(levels), longs(levels)
        self.rounds, self.wanted = longs(levels), longs(levels)
        self.round_weights, self.child_weights = doubles(levels), doubles(levels)

    def _sample(self, effort: int) -> int:
        """Invariant: `owed` visits suffice to take each promised round and child to a leaf."""
        self.top, self.repeats, self.owed = self.state.depth, effort, 0
        self._open(1.0)
        while True:
            depth = self.state.depth
            if self.wanted[depth]:
                self.owed -= self.levels_below(depth)
                weight = self.child_weights[depth]
                if self._descend(self.variables[depth], self._draw_child(), weight):
                    self._open(weight)
                else:
                    self.tree.undo()
            elif self.rounds[depth]:
                self._start_round()
            elif depth > self.top:
                self.tree.undo()
            else:
                return 0

    def _open(self, weight: float) -> int:
        depth = self.state.depth
        while depth >= len(self.variables):
            self._deepen()
        self.variables[depth] = self.tree.pick()
        self.level_visits[self.tree.level_of(depth)] += weight * self.tree.children(
            self.variables[depth]
        )
        rounds = self._afford(self.repeats if depth == self.top + self.complete_levels else 1)
        self.rounds[depth], self.wanted[depth] = rounds, 0
        self.round_weights[depth] = weight / rounds
        return 0

    def _deepen(self) -> int:
        self.variables, self.next_ranks = doubled(self.variables), doubled(self.next_ranks)
        self.rounds, self.wanted = doubled(self.rounds), doubled(self.wanted)
        self.round_weights, self.child_weights = (
            doubled(self.round_weights),
            doubled(self.child_weights),
        )
        return 0

    def _start_round(self) -> None:
        depth = self.state.depth
        size = self.tree.children(self.variables[depth])
        self.rounds[depth] -= 1
        self.owed -= self.levels_below(depth)
        if depth < self.top + self.complete_levels:
            wanted = self._afford(size)
        else:
            wanted = self._afford(self._children_to_sample(size))
        if wanted < size:
            self.exact = False
        self.wanted[depth], self.next_ranks[depth] = wanted, 0
        self.child_weights[depth] = self.round_weights[depth] * size / wanted

    def _children_to_sample(self, size: int) -> int:
        most = self.most_children
        if self.widening >= 0:
            most = size if self.random.fraction() < self.widening else 1
        # The nudge keeps 0.29 * 100 from rounding down to 28.
        return max(1, min(most, cython.cast(cython.long, self.ratio * size + 1e-9)))

    def _afford(self, branches: int) -> int:
        """Promises as many of these branches as the limit allows, and at least one.

        The number is settled before any of them is drawn, so it cannot bias the estimate.
        """
        length = self.levels_below(self.state.depth)
        if branches > 1:
            affordable = max(0, self.visit_limit - self.tree.visits - self.owed) // length
            branches = max(1, min(branches, affordable))
        self.owed += branches * length
        return branches

    def _draw_child(self) -> int:
        """Selection sampling: in ascending order, with every subset equally likely."""
        depth = self.state.depth
        variable, rank, wanted = self.variables[depth], self.next_ranks[depth], self.wanted[depth]
        size = self.tree.children(variable)
        if wanted == 1:
            rank += self.random.below(size - rank)
        else:
            while wanted < size - rank and self.random.below(size - rank) >= wanted:
                rank += 1
        self.next_ranks[depth], self.wanted[depth] = rank + 1, wanted - 1
        return rank
