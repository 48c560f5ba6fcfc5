"""Stochastic enumeration that looks harder where earlier runs found more of the tree."""

import cython
import numpy as np

from solver.kernel.arrays import doubled, doubles, longs
from solver.kernel.samplers.enumeration import Enumeration
from solver.kernel.tree import Tree

if not cython.compiled:
    from math import exp, log


class GuidedEnumeration(Enumeration):
    """A node's *freedom* is the logarithm of the product of its domains' sizes, and its *closed*
    constraints are those with at most one unassigned variable, which can prune no further.

    Subtrees at depth k are taken to grow as the exponential of a *score*, which weighs those two
    by `slopes[2k]` and `slopes[2k + 1]`. The level gets `shares[k]` of the visits that are left.
    Poor guidance costs accuracy, but adds no bias.

    `records` has six numbers for each node of the latest pass: its depth, its parent's place there,
    its weight, its children, its freedom, and its closed constraints.
    """

    def __init__(self, tree: Tree, seed: int) -> None:
        Enumeration.__init__(self, tree, seed, 2**62)
        levels, sizes = self.state.network.variable_count, list(self.state.network.domain_sizes)
        self.shares, self.slopes = (
            doubles(1 / np.arange(levels, 0, -1)),
            doubles([0.01, 0.0] * levels),
        )
        self.logarithms = doubles(np.log(np.arange(max(max(sizes, default=0), 1024) + 1).clip(1)))
        self.records, self.bucket_starts = doubles(6 * 256), longs(65)
        self.scores = doubles(len(self.chances))
        # Siblings then close the same constraints. In `cp`, propagation fixes variables too.
        self.assigns = not tree.ordering.hears_undo

    def begin(self) -> int:
        self.record_count = self.level_start = self.next_level_start = 0
        self.latest_parent = -1
        return self.on_kept(-1, 0)

    def choose_width(self) -> int:
        spare = self.visit_limit - self.tree.visits
        return min(
            self.width,
            cython.cast(cython.long, spare * self.shares[self.tree.level_of(self.depth)]),
        )

    def on_kept(self, parent: int, node: int) -> int:
        if 6 * self.record_count == len(self.records):
            self._grow_records()
        freedom = 0.0
        for variable in range(self.state.network.variable_count):
            size = self.state.sizes[variable]
            freedom += self.logarithms[size] if size < len(self.logarithms) else log(size)
        at, slot = 6 * self.record_count, self.slot_of(self.state.depth, node)
        self.records[at], self.records[at + 1] = self.state.depth, self.level_start + parent
        self.records[at + 2], self.records[at + 3] = self.weights[slot], self.sizes[slot]
        self.records[at + 4] = freedom
        self.records[at + 5] = 0
        if parent >= 0:
            if self.level_start + parent != self.latest_parent or not self.assigns:
                self.latest_parent = self.level_start + parent
                self.closed = self._newly_closed(self.variables[self.slot_of(self.depth, parent)])
            self.records[at + 5] = self.records[6 * self.latest_parent + 5] + self.closed
        self.record_count += 1
        return 0

    def _newly_closed(self, variable: int) -> int:
        network, closed = self.state.network, 0
        for place in range(network.slot_start[variable], network.slot_start[variable + 1]):
            constraint, unassigned = network.owners[network.slots[place]], 0
            for slot in range(network.scope_start[constraint], network.scope_start[constraint + 1]):
                if self.state.levels[network.scopes[slot]] == 0:
                    unassigned += 1
            if unassigned == 1:
                closed += 1
        return closed

    def _grow_records(self) -> int:
        self.records = doubled(self.records)
        return 0

    def _score(self, node: int) -> float:
        at, slope = 6 * (self.level_start + node), 2 * self.tree.level_of(self.depth)
        return (
            self.slopes[slope] * self.records[at + 4]
            + self.slopes[slope + 1] * self.records[at + 5]
        )

    def rate_nodes(self) -> int:
        self.level_start, self.next_level_start = self.next_level_start, self.record_count
        low = high = self._score(0)
        mean = heaviest = 0.0
        for node in range(self.count):
            score = self.scores[node] = self._score(node)
            low, high, mean = min(low, score), max(high, score), mean + score / self.count
            heaviest = max(heaviest, self.records[6 * (self.level_start + node) + 2])
        for node in range(self.count):
            # Bounded, so that a misjudged node cannot come to carry the whole estimate.
            promise = exp(max(-3.0, min(3.0, self.scores[node] - mean)))
            weight = self.records[6 * (self.level_start + node) + 2]
            self.chances[node] = promise * (weight / heaviest if heaviest < 1e308 else 1.0)
        self._sort_by_score(low, high)
        return 0

    def _sort_by_score(self, low: float, high: float) -> None:
        """Into buckets, keeping the tree's order within each, so that picks spread over both."""
        buckets = min(64, 1 + self.count // 8)
        scale = (buckets - 0.001) / (high - low + 1e-9)
        for bucket in range(buckets + 1):
            self.bucket_starts[bucket] = 0
        for node in range(self.count):
            self.bucket_starts[cython.cast(cython.long, (self.scores[node] - low) * scale) + 1] += 1
        for bucket in range(buckets):
            self.bucket_starts[bucket + 1] += self.bucket_starts[bucket]
        for node in range(self.count):
            bucket = cython.cast(cython.long, (self.scores[node] - low) * scale)
            self.order[self.bucket_starts[bucket]] = node
            self.bucket_starts[bucket] += 1
