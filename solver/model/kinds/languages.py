"""Constraints that list or recognise the tuples that they allow."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from solver.errors import ModelError
from solver.model.global_constraints import STAR
from solver.model.whole import Global, Number, NumberRows, Numbers, Terms, require_equal_lengths


@dataclass(eq=False)
class Tuples(Global):
    """A table, for any terms. Its rows may have STAR."""

    kind = "tuples"
    terms: Terms
    rows: NumberRows
    allowed: bool = True

    def check(self) -> None:
        require_equal_lengths("the terms and the rows", self.terms, *self.rows)

    def is_met(self) -> bool:
        pairs = (zip(row, self.terms, strict=True) for row in self.rows)
        return any(all(cell in (STAR, v) for cell, v in row) for row in pairs) == self.allowed


@dataclass(eq=False)
class Instantiation(Global):
    """Each term has its value, unless that is STAR."""

    kind = "instantiation"
    takes_strings = "always"
    terms: Terms
    values: Terms

    def check(self) -> None:
        require_equal_lengths("the terms and the values", self.terms, self.values)

    def is_met(self) -> bool:
        return all(v in (STAR, term) for term, v in zip(self.terms, self.values, strict=True))


@dataclass(eq=False)
class Clause(Global):
    """Some literal is not zero. A negative one is written `not(x)`."""

    kind = "clause"
    literals: Terms

    def is_met(self) -> bool:
        return any(self.literals)


@dataclass(eq=False)
class Automaton(Global):
    terms: Terms
    # Each is a state, a value and the next state. States are numbers.
    transitions: NumberRows

    def check(self) -> None:
        if any(len(transition) != 3 for transition in self.transitions):
            raise ModelError("each transition is a state, a value and a state")
        # Made now, so that copies share it.
        self.moves = defaultdict[tuple[int, int], set[int]](set)
        for state, value, following in self.transitions:
            self.moves[state, value].add(following)

    def ends(self) -> tuple[set[int], set[int]]:
        """The states in which it starts, and those that accept."""
        raise NotImplementedError

    def after(self, states: Iterable[int], value: int) -> frozenset[int]:
        return frozenset().union(*(self.moves.get((state, value), ()) for state in states))

    def is_met(self) -> bool:
        starts, finals = self.ends()
        states = frozenset(starts)
        for value in self.terms:
            states = self.after(states, value)
        return bool(states & finals)


@dataclass(eq=False)
class Regular(Automaton):
    """The values lead from `start` to one of `finals`. The automaton need not be deterministic."""

    kind = "regular"
    start: Number
    finals: Numbers

    def ends(self) -> tuple[set[int], set[int]]:
        return {self.start}, set(self.finals)


class Mdd(Automaton):
    """The values lead from the root, which no transition enters, to a node that none leaves."""

    kind = "mdd"

    def check(self) -> None:
        super().check()
        sources, targets = ({row[end] for row in self.transitions} for end in (0, 2))
        self._ends = sources - targets, targets - sources
        if self.transitions and (len(self._ends[0]) != 1 or not self._ends[1]):
            raise ModelError("a diagram needs exactly one root, and a terminal node")

    def ends(self) -> tuple[set[int], set[int]]:
        return self._ends
