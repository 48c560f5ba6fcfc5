"""Sillito's dvos: near the root, samples the subtree of each likely variable."""

import hashlib
import math
from typing import Literal

from pydantic import Field

from solver.kernel.algorithms.algorithm import Algorithm
from solver.kernel.orderings.delegating import Delegating
from solver.kernel.orderings.static import StaticOrder
from solver.kernel.samplers.partial_backtracking import PartialBacktracking
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.orderings.base import OrderingSpec
from solver.orderings.dom_wdeg import DomWdeg
from solver.orderings.fail_first import Ff, FfOverCon, FfOverDeg, FfThenDeg
from solver.orderings.sampling import aside
from solver.orderings.static import Static
from solver.specs import Registry

STANDARD: Registry[OrderingSpec] = Registry(
    "ordering", Static, Ff, FfThenDeg, FfOverDeg, FfOverCon, DomWdeg
)
_MOST = 10**9
# In a race: each round's share of the samples, and how far behind the leader one may be to go on.
ROUNDS = ((0.2, 10.0), (0.3, 2.5), (0.5, 1.0))


class Dvos(OrderingSpec):
    """Near the root, the variable whose subtree is estimated to be smallest."""

    name = "dvos"

    samples: int = Field(default=15, ge=1, le=_MOST, description="for each candidate")
    max_depth: int = Field(default=4, ge=0, le=_MOST, description="the first level not sampled")
    standard_dvo: Literal["static", "ff", "ff+deg", "ff/deg", "ff/con", "dom/wdeg"] = Field(
        default="ff+deg", description="the ordering from max_depth down"
    )
    close: float = Field(
        default=1.5, ge=1, description="candidates are within this factor of the smallest domain"
    )
    sample_depth: int = Field(
        default=1, ge=1, le=_MOST, description="as for sillito, from the node"
    )
    bf_ratio: float = Field(default=1.0, gt=0, le=1, description="as for sillito")
    bf_max: int = Field(default=1, ge=1, le=_MOST, description="as for sillito")
    p: float | None = Field(default=None, ge=0, le=1, description="as for sillito")
    race: bool = Field(default=False, description="stop sampling candidates that fall far behind")
    seed: int = Field(default=0, ge=0, lt=2**63, description="of the random choices")

    def has_fixed_tree(self) -> bool:
        return STANDARD.parse(self.standard_dvo).has_fixed_tree()

    def build(self, problem: Problem, algorithm: Algorithm) -> Delegating:
        below = STANDARD.parse(self.standard_dvo).build(problem, algorithm)
        return Delegating(_Chooser(self, algorithm), self.max_depth - 1, below)


class _Chooser:
    """Random choices are seeded by the branch, so that a node always picks the same variable."""

    def __init__(self, spec: Dvos, algorithm: Algorithm) -> None:
        self._spec, self._algorithm, self._state = spec, algorithm, algorithm.state
        self._order = StaticOrder(algorithm.state)
        self._tree: Tree = algorithm.tree_type(algorithm, self._order)
        widening = -1.0 if spec.p is None else spec.p
        self._sampler = PartialBacktracking(
            self._tree, 0, spec.bf_max, spec.sample_depth - 1, spec.bf_ratio, widening
        )

    def __call__(self) -> int:
        state = self._state
        sizes = {v: size for v, size in enumerate(list(state.sizes)) if not state.levels[v]}
        smallest = min(sizes.values())
        candidates = [v for v, size in sizes.items() if size <= smallest * self._spec.close]
        # A forced assignment costs one visit and can only prune, so nothing need be sampled.
        if len(candidates) == 1 or smallest == 1:
            return min(candidates, key=sizes.__getitem__)
        self._branch = repr((self._spec.seed, self._algorithm.branch()))
        with aside(self._tree):
            return self._race(candidates) if self._spec.race else min(candidates, key=self._subtree)

    def _race(self, candidates: list[int]) -> int:
        """The better half goes on, less any that is far behind."""
        running, sizes, spent = candidates, dict.fromkeys(candidates, 0.0), 0.0
        for share, slack in ROUNDS:
            sizes = {
                v: (sizes[v] * spent + self._subtree(v, share) * share) / (spent + share)
                for v in running
            }
            spent += share
            most, places = slack * min(sizes.values()), max(2, (len(running) + 1) // 2)
            close = (v for v in running if sizes[v] <= most < math.inf)
            if len(running := sorted(close, key=sizes.__getitem__)[:places]) < 2:
                break
        return min(sorted(sizes), key=sizes.__getitem__)

    def _subtree(self, variable: int, share: float = 1.0) -> float:
        digest = hashlib.sha256(f"{self._branch}{share}".encode()).digest()
        self._sampler.reseed(int.from_bytes(digest[:8], "little"))
        self._order.preferred = variable
        self._sampler.run(max(1, round(share * self._spec.samples)))
        return sum(list(self._sampler.level_visits))
