"""The search of `cp`: depth first, with restarts, and with or without learning from failures."""

import cython

from solver.kernel.arrays import doubled, longs
from solver.kernel.cp.analysis import Analysis
from solver.kernel.cp.branching import Branching
from solver.kernel.cp.engine import Engine
from solver.kernel.cp.nogoods import Nogoods
from solver.kernel.cp.store import Store
from solver.kernel.cp.strategy import Strategy
from solver.kernel.cp.tree import DecisionTree

if not cython.compiled:
    from solver.kernel.cp.atoms import ATOM, atom, code_of, negated
    from solver.kernel.cp.choices import NEARBY
    from solver.kernel.cp.reading import is_fixed, lower, size_of, upper


class ConflictSearch:
    """Between steps the state is at a consistent node, or at a failure if `has_failed`.

    `path` has four numbers for each level: the code and the value of its first branch, the rank of
    the branch that was taken, and how many there are. A level whose rank is above 0 stands for work
    that is done, so backjumping never goes above the deepest of them, `floor`, and a restart turns
    each into nogoods (Lecoutre and others, 2007).
    """

    def __init__(self, tree: DecisionTree, strategy: Strategy, keeps_nogoods: bool) -> None:
        self.tree, self.strategy, self.keeps_nogoods = tree, strategy, keeps_nogoods
        self.engine: Engine = tree.engine
        self.store: Store = tree.store
        self.branching: Branching = tree.branching
        self.nogoods: Nogoods = tree.engine.nogoods
        self.analysis = Analysis(tree.engine)
        self.solutions = self.floor = 0
        self.started = self.finished = self.at_solution = self.has_failed = False
        self.path, self.literals = longs(256), longs(256)
        self.level_visits = longs(self.store.variable_count)
        # The variable of the latest branch that failed, while it goes first; or 0.
        self.culprit = 0
        self.most_learned = 3000

    def run(self, solution_limit: int, visit_limit: int) -> bool:
        """Goes on until either total is reached. Returns whether it paused at a solution."""
        if not self.started:
            self.started = True
            self.finished = not self.tree.start()
            self.strategy.begin_run()
        while not self.finished:
            if self.at_solution:
                self._leave_solution()
            elif self.has_failed:
                self._recover()
            elif self.tree.at_solution():
                self.solutions += 1
                self.at_solution = True
                if self.solutions >= solution_limit:
                    return True
            elif self.tree.visits >= visit_limit:
                break
            elif self.strategy.is_due:
                self._restart()
            else:
                self._branch()
        return False

    def _branch(self) -> None:
        depth, children = self.store.state.depth, 2
        if not self.strategy.lead():
            variable = self.culprit
            if not variable or is_fixed(self.store, 2 * variable):
                variable, self.culprit = self.tree.pick(), 0
            self.branching.choose(variable)
        if self.branching.code & 1:
            children = self.branching.children(self.branching.code >> 2)
        if 4 * depth == len(self.path):
            self.path = doubled(self.path)
        self.path[4 * depth], self.path[4 * depth + 1] = self.branching.code, self.branching.value
        self.path[4 * depth + 3] = children
        self._take(depth, 0)

    def _take(self, depth: int, rank: int) -> None:
        code = self.path[4 * depth]
        self.path[4 * depth + 2] = rank
        self.branching.turn_to(code, self.path[4 * depth + 1], rank)
        self.level_visits[self.tree.level_of(depth)] += 1
        self.has_failed = not self.tree.decide(self.branching.code, self.branching.value)
        if self.has_failed and not self.culprit and self.strategy.retries:
            self.culprit = code >> 2
        elif not self.has_failed and self.culprit == code >> 2 and not rank:
            self.culprit = 0

    def _leave_solution(self) -> None:
        self.at_solution = False
        self.strategy.on_solution()
        if self.strategy.is_due and not self.strategy.counts:
            self._restart()
        else:
            self._next_branch()

    def _recover(self) -> None:
        self.strategy.on_failure()
        if not self.store.is_recording:
            self.tree.ordering.on_failure(self.engine.failed_constraint)
            self._next_branch()
        else:
            self.analysis.run()
            self._reward()
            if self.analysis.level > self.floor:
                self._jump_back()
            else:
                self._undo_to(self.analysis.level)
                self._next_branch()

    def _reward(self) -> None:
        self.tree.ordering.on_analysed(self.engine.failed_constraint)
        self.strategy.on_nogood(self.analysis.rank, self.analysis.level)
        for place in range(self.analysis.met_count):
            self.tree.ordering.on_involved(
                code_of(self.store.journal.events[self.analysis.met[place] + ATOM]) >> 2
            )

    def _jump_back(self) -> None:
        analysis = self.analysis
        self._undo_to(max(analysis.back_level, self.floor))
        self.strategy.on_retreat()
        if self.nogoods.learned > self.strategy.room_for_nogoods(self.most_learned):
            self.nogoods.reduce()
            self.most_learned += 300
        self.level_visits[self.tree.level_of(self.store.state.depth)] += 1
        is_consistent = self.nogoods.learn(analysis.clause, analysis.length, analysis.rank)
        self.has_failed = not self.tree.settle(is_consistent)

    def _undo_to(self, depth: int) -> None:
        while self.store.state.depth > depth:
            self.tree.undo()

    def _next_branch(self) -> None:
        """Leaves a node whose subtree is done."""
        depth = self.store.state.depth - 1
        while depth >= 0 and self.path[4 * depth + 2] + 1 == self.path[4 * depth + 3]:
            depth -= 1
        if depth < 0:
            self.finished = True
        else:
            self._undo_to(depth)
            self.strategy.on_retreat()
            self.floor = depth + 1
            self._take(depth, self.path[4 * depth + 2] + 1)

    def _restart(self) -> None:
        """Each branch that is done is ruled out under the first branches above it."""
        self.done = 0.0
        if self.strategy.mode >= NEARBY or not self.keeps_nogoods:
            self.floor = 0
        length = self._list_finished_branches()
        self.floor = self.culprit = place = 0
        self.strategy.end_run(self.done)
        self.strategy.begin_run()
        is_consistent: bool = True
        while place < length and is_consistent:
            size = self.literals[place]
            is_consistent = self.nogoods.add_at_root(self.literals, place + 1, size, 0)
            place += size + 1
        self.finished = not self.engine.settle(is_consistent and self.engine.bound_cost())
        if (
            self.nogoods.learned > self.strategy.room_for_nogoods(self.most_learned)
            and not self.finished
        ):
            self.nogoods.reduce()
            self.most_learned += 300

    def _list_finished_branches(self) -> int:
        """Goes up to the root. Each clause in `literals` follows its length."""
        length = 0
        for depth in range(self.floor - 1, -1, -1):
            self._undo_to(depth)
            self._weigh_level(depth)
            for rank in range(self.path[4 * depth + 2]):
                while length + depth + 2 > len(self.literals):
                    self.literals = doubled(self.literals)
                self.branching.turn_to(self.path[4 * depth], self.path[4 * depth + 1], rank)
                self.literals[length + 1] = negated(atom(self.branching.code, self.branching.value))
                self.literals[length] = 1 + self._list_branches_above(depth, length + 2)
                length += self.literals[length] + 1
        self._undo_to(0)
        return length

    def _weigh_level(self, depth: int) -> None:
        """Turns `done` from a part of the branch that was taken into a part of the whole level."""
        code, rank, x = self.path[4 * depth], self.path[4 * depth + 2], self.path[4 * depth] >> 1
        first: float = 1.0 / size_of(self.store, x)
        if not code & 1:
            first = (upper(self.store, x) - self.path[4 * depth + 1] + 1.0) / (
                upper(self.store, x) - lower(self.store, x) + 1.0
            )
        self.done = rank * first + self.done * (
            1 - first if rank and self.path[4 * depth + 3] == 2 else first
        )

    def _list_branches_above(self, depth: int, start: int) -> int:
        """The second of two branches is left out, since the first one's nogood implies it."""
        end = start
        for above in range(depth - 1, -1, -1):
            if self.path[4 * above + 2] == 0:
                self.literals[end] = negated(atom(self.path[4 * above], self.path[4 * above + 1]))
                end += 1
            elif self.path[4 * above + 3] > 2:
                x = self.path[4 * above] >> 1
                self.literals[end] = atom(2 * x + 3, lower(self.store, x))
                end += 1
        return end - start
