"""The step interface for `cp`, where a visit is one branch and a fixed variable needs none."""

import cython

from solver.kernel.cp.branching import Branching
from solver.kernel.cp.engine import Engine
from solver.kernel.cp.store import Store
from solver.kernel.orderings.ordering import Ordering
from solver.kernel.tree import Tree

if not cython.compiled:
    from solver.kernel.cp.atoms import DECISION


class DecisionTree(Tree):
    def __init__(self, engine: Engine, ordering: Ordering) -> None:
        Tree.__init__(self, engine, ordering)
        self.engine = engine
        self.store: Store = engine.store
        assert engine.branching
        self.branching: Branching = engine.branching
        ordering.hears_undo = True

    def at_solution(self) -> bool:
        """Own cell 0 has how many of the first variables are known to be fixed."""
        store = self.store
        fixed = store.own[0]
        while fixed < store.variable_count and store.numbers[fixed] == 1:
            fixed += 1
        if fixed == store.variable_count:
            return True
        if fixed > store.own[0] + 8:
            store.set_own(0, fixed)
        return False

    def children(self, variable: int) -> int:
        return self.branching.children(variable)

    def visit(self, variable: int, rank: int) -> bool:
        self.branching.choose(variable)
        self.branching.turn_to(self.branching.code, self.branching.value, rank)
        return self.decide(self.branching.code, self.branching.value)

    def descend(self, variable: int, value: int) -> bool:
        """Here a value is itself, and no index."""
        return self.decide(4 * variable + 1, value)

    def decide(self, code: int, value: int) -> bool:
        self.store.open_level()
        self.store.cause = DECISION
        return self.settle(self.store.apply(code, value, 0))

    def settle(self, is_consistent: bool) -> bool:
        """One visit: follows up a decision, or what a new nogood asserts."""
        self.visits += 1
        self.state.meter.spend(8)
        return self.engine.settle(is_consistent and self.engine.bound_cost())

    def after_jump(self) -> None:
        self.engine.nogoods.rewatch()

    def undo(self) -> None:
        self.ordering.before_undo()
        self.store.close_level()
