"""Depth-first search, without recursion because trees may be thousands of levels deep."""

import cython

from solver.kernel.arrays import longs
from solver.kernel.orderings.values import ValueOrder
from solver.kernel.samplers.thinning import Thinning
from solver.kernel.tree import Tree

if not cython.compiled:
    from solver.kernel.bits import count, from_bit

UNLIMITED = 2**63 - 1


class Search:
    """Between steps the state is at a consistent node, whose next value to try is on record.

    That is a place in the `order`. With none, values ascend, and each is its own place.
    """

    def __init__(self, tree: Tree, order: ValueOrder | None = None) -> None:
        self.tree, self.order = tree, order
        self.state = tree.state
        self.conflicts = tree.algorithm.conflicts
        self.solutions = 0
        self.started = self.finished = self.at_solution = False
        # Indexed by the depth of the parent.
        self.variables = longs(self.state.network.variable_count)
        self.next_places = longs(self.state.network.variable_count)
        self.level_visits = longs(self.state.network.variable_count)
        # For a forecast: whether to stop between steps, and then what thins the rest of the search.
        self.is_halted = False
        self.thinning: Thinning | None = None
        # The branch at which it halted, and how many levels of that a pass is still to follow.
        self.halted_variables, self.halted_places = longs(0), longs(0)
        self.retraced = self.values_left = 0

    def run(self, solution_limit: int, visit_limit: int) -> bool:
        """Goes on until either total is reached. Returns whether it paused at a solution."""
        if not self.started:
            self._start()
        elif self.at_solution:
            self._leave_subtree()
        while not self.finished:
            if self.at_solution:
                if self.solutions >= solution_limit:
                    return True
                self._leave_subtree()
            elif self.tree.visits >= visit_limit or self.is_halted:
                break
            else:
                self._step()
        return False

    def solution(self) -> list[int]:
        """The values of the solution at which `run` paused."""
        return [self.state.value_of(v) for v in range(self.state.network.variable_count)]

    def note_branch(self) -> float:
        """Once it has halted. Returns the part of the tree that is done, if siblings are alike."""
        levels, done = self.state.depth + 1, 0.0
        self.halted_variables = longs(self.variables[:levels])
        self.halted_places = longs(self.next_places[:levels])
        if self.order is not None:
            self.order.remember()
        for depth in range(levels - 2, -1, -1):
            self.state.undo()
            self.halted_places[depth] -= 1
            size = self.state.sizes[self.variables[depth]]
            left = self._count_from(self.variables[depth], self.halted_places[depth])
            done = (size - left + done) / size
        return done

    def rewind(self, thinning: Thinning, learns: bool) -> bool:
        """Readies a thinned pass through what was left. Returns False if nothing is."""
        while self.state.depth:
            self.state.undo()
        self.thinning, self.retraced = thinning, len(self.halted_places)
        self.is_halted = self.finished = self.at_solution = False
        self._open_level()
        return True

    def _start(self) -> int:
        self.started = True
        if self.tree.start():
            return self._arrive()
        self.finished = True
        return 0

    def _step(self) -> int:
        depth = self.state.depth
        variable = self.variables[depth]
        if self.order is None:
            place = self.state.next_value(variable, self.next_places[depth])
        else:
            place = self.order.next_place(variable, self.next_places[depth])
        if place < 0:
            if self.conflicts is not None:
                self.conflicts.explain_exhaustion(variable)
            self._retreat()
            return 0
        self.next_places[depth] = place + 1
        self.level_visits[depth] += 1
        if self._descend(variable, place):
            return self._arrive()
        if self.conflicts is not None:
            self.conflicts.explain(self.tree.algorithm.failed_constraint)
        self._retreat()
        return 0

    def _descend(self, variable: int, place: int) -> bool:
        value = place if self.order is None else self.order.value_at(variable, place)
        if self.thinning is None:
            return self.tree.descend(variable, value)
        depth = self.state.depth
        self.values_left = self._count_from(variable, place)
        if depth + 1 >= self.retraced or place != self.halted_places[depth]:
            self.retraced = 0
        is_consistent = self.tree.descend(variable, value)
        self.thinning.count_visit(depth, not self.retraced)
        return is_consistent

    def _count_from(self, variable: int, place: int) -> int:
        if self.order is not None:
            return self.order.count_from(variable, place)
        first = self.state.domain_start[variable] + (place >> 6)
        total = count(self.state.cells[first] & from_bit(place))
        for cell in range(first + 1, self.state.domain_start[variable + 1]):
            total += count(self.state.cells[cell])
        return total

    def _arrive(self) -> int:
        if self.tree.at_solution():
            self.solutions += 1
            self.at_solution = True
            if self.thinning is not None:
                self.thinning.count_solution()
        elif self.thinning is None or self.thinning.keeps(1.0 / self.values_left):
            self._open_level()
        else:
            self._leave_subtree()
        return 0

    def _open_level(self) -> int:
        depth = self.state.depth
        if depth < self.retraced:
            self.variables[depth] = self.halted_variables[depth]
            self.next_places[depth] = self.halted_places[depth]
            if self.order is not None:
                self.order.recall(self.variables[depth])
        else:
            self.variables[depth], self.next_places[depth] = self.tree.pick(), 0
            if self.order is not None:
                self.order.arrange(self.variables[depth])
        if self.conflicts is not None:
            self.conflicts.open_level(depth < self.retraced)
        return 0

    def _leave_subtree(self) -> None:
        """A solution, or one that is skipped. Neither is any level's fault."""
        self.at_solution = False
        if self.conflicts is not None:
            self.conflicts.explain_by_every_level()
        self._retreat()

    def _retreat(self) -> None:
        """Undoes the latest assignment or, when backjumping, the latest that is to blame."""
        level = self.state.depth if self.conflicts is None else self.conflicts.jump()
        if level == 0:
            self.finished = True
            return
        while self.state.depth >= level:
            self.state.undo()
