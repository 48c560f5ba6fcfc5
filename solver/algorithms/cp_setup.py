"""Puts the kernel of `cp` together, for a problem, its options and a goal."""

from functools import partial
from string import digits

import numpy as np

from solver.algorithms.base import OrderingBuilder
from solver.algorithms.cp import Cp
from solver.kernel.cp.branching import Branching
from solver.kernel.cp.neighbourhoods import Neighbourhoods
from solver.kernel.cp.search import ConflictSearch
from solver.kernel.cp.strategy import Strategy
from solver.kernel.cp.tree import DecisionTree
from solver.model import Problem
from solver.posting import post_problem
from solver.posting.advice import advise
from solver.posting.variables import PACKABLE
from solver.setups import Goal, Setup

# In the order of the kernel's numbers for them.
_BRANCHINGS = ("binary", "split", "values")
_VALUES = ("min", "max", "median", "random", "auto")
_WHEN = ("never", "always", "auto")
_RESTARTS = ("never", "luby", "geometric", "auto")


class CpSetup(Setup):
    def __init__(self, spec: Cp, problem: Problem, ordering: OrderingBuilder, goal: Goal) -> None:
        model, engine, self._cost = post_problem(problem, goal != "all", spec.branching == "values")
        self._spec, self._goal, self._engine = spec, goal, engine
        self._has_nogoods = min(model.low) > -PACKABLE
        advice = advise(model, self._cost, len(problem.variables))
        engine.cost, self._decisions = self._cost.view if self._cost else 0, advice.decisions
        kind, order = _BRANCHINGS.index(spec.branching), _VALUES.index(spec.value)
        results = advice.results * (spec.value == "auto" and spec.branching != "values")
        engine.branching = Branching(model.store, kind, order, spec.seed, advice.leanings, results)
        self._ordering = partial(ordering, problem, engine)
        engine.tree_type, engine.listings = DecisionTree, model.listings
        self._tree = DecisionTree(engine, self._ordering())
        super().__init__(problem, self._tree)

    def search(self) -> ConflictSearch:
        spec, counts = self._spec, self._goal == "all"
        restarts = (
            "never"
            if not self._has_nogoods or (counts and spec.restarts == "auto")
            else spec.restarts
        )
        learns = self._has_nogoods and (
            spec.learn == "always" or (spec.learn == "auto" and not counts and restarts != "never")
        )
        stays_near = (
            spec.lns
            and self._goal == "optimize"
            and restarts != "never"
            and len(self._decisions) > 4
        )
        decisions, numbers = self._decisions * stays_near, dict[str, int]()
        arrays = (
            self.problem.variables[variable - 1].name.partition("[")[0].rstrip(digits)
            for variable in decisions
        )
        groups = [numbers.setdefault(array, len(numbers)) for array in arrays]
        self._engine.adapts = spec.adaptive
        strategy = Strategy(
            self._tree,
            self._ordering() if learns else self._tree.ordering,
            Neighbourhoods(self._engine, decisions, groups, spec.seed),
            (not learns or spec.learn == "auto", learns, stays_near),
            _RESTARTS.index(restarts),
        )
        strategy.last_conflict, strategy.guided, strategy.counts = (
            _WHEN.index("never" if counts and spec.last_conflict == "auto" else spec.last_conflict),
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
