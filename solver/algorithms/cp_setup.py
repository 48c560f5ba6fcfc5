"""Puts the kernel of `cp` together, for a problem, its options and a goal."""

import numpy as np

from solver.algorithms.base import OrderingBuilder
from solver.algorithms.cp import Cp
from solver.kernel.cp.branching import Branching
from solver.kernel.cp.search import ConflictSearch
from solver.kernel.cp.strategy import Strategy
from solver.kernel.cp.tree import DecisionTree
from solver.model import Problem
from solver.posting import post_problem
from solver.posting.objective import favoured_views
from solver.posting.variables import PACKABLE
from solver.setups import Goal, Setup

# In the order of the kernel's numbers for them.
_BRANCHINGS = ("binary", "split", "values")
_VALUES = ("min", "max", "median", "random", "auto")
_RESTARTS = ("never", "luby", "geometric")


class CpSetup(Setup):
    def __init__(self, spec: Cp, problem: Problem, ordering: OrderingBuilder, goal: Goal) -> None:
        model, engine, self._cost = post_problem(problem, goal != "all", spec.branching == "values")
        self._spec, self._goal, self._engine = spec, goal, engine
        self._has_nogoods = min(model.low) > -PACKABLE
        leanings = np.zeros(len(model.low) // 2, int)
        if self._cost:
            engine.cost = self._cost.view
            favoured = np.array(favoured_views(model, self._cost))
            leanings[favoured >> 1] = favoured & 1
        kind, order = _BRANCHINGS.index(spec.branching), _VALUES.index(spec.value)
        engine.branching = Branching(model.store, kind, order, spec.seed, leanings)
        engine.tree_type, engine.listings = DecisionTree, model.listings
        self._tree = DecisionTree(engine, ordering(problem, engine))
        super().__init__(problem, self._tree)

    def search(self) -> ConflictSearch:
        spec, counts = self._spec, self._goal == "all"
        learns = spec.learn == "always" or (spec.learn == "auto" and not counts)
        restarts = spec.restarts if spec.restarts != "auto" else "never" if counts else "luby"
        self._engine.adapts = spec.adaptive
        strategy = Strategy(
            self._tree,
            learns and self._has_nogoods,
            _RESTARTS.index(restarts) * self._has_nogoods,
            spec.last_conflict,
            spec.guided,
            counts,
        )
        return ConflictSearch(self._tree, strategy)

    def keep_solution(self) -> None:
        own = slice(2, 2 * len(self.problem.variables) + 2, 2)
        self._values = np.asarray(self._engine.store.low)[own].copy()

    def solution(self) -> list[int]:
        return list(self._values.tolist())

    def demand_better(self) -> int:
        assert self._cost
        reached = self._engine.store.low[self._cost.view]
        self._engine.most_cost = reached - 1
        return self._cost.scale * reached + self._cost.constant
