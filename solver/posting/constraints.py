"""The constraints of `cp` while a problem is posted: their arguments, scopes and subscriptions."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from solver.kernel.cp.atoms import FALSE, TRUE, code_of, negated, value_in, view_in
from solver.kernel.cp.propagators.propagator import Propagator
from solver.kernel.cp.schedule import Schedule
from solver.kernel.cp.store import Store
from solver.posting.variables import Variables

P = TypeVar("P", bound=Propagator)


class Constraints(Variables):
    def __init__(self) -> None:
        super().__init__()
        self.store = Store()
        self.schedule = Schedule(self.store)
        self.propagators: dict[Propagator, int] = {}
        self._shared: dict[type, Propagator] = {}
        self.args, self.places = array("q"), array("q")
        self.arities, self.scopes = array("q"), array("q")
        # Triples of a list, a constraint and its number for the entry. Those for one value have a
        # variable, the value, and 1 for its being taken in place of the list.
        self.subscriptions, self.value_subscriptions = array("q"), array("q")
        self.clauses = array("q")
        # What must wait until it is known which variables have holes, or whose bounds matter.
        self.deferred: list[Callable[[], None]] = []
        # The views whose rise some constraint heeds.
        self.bounded: set[int] = set()
        self.hole_readers = defaultdict[int, int](int)
        # Pairs of a variable and the argument that is to say whether any other reads its holes.
        self.hole_flags: list[tuple[int, int]] = []

    def shared(self, kind: type[P]) -> P:
        """The one propagator that serves all constraints of this kind."""
        if kind not in self._shared:
            self._shared[kind] = kind(self.schedule)
        return self._shared[kind]  # type: ignore[return-value]

    def post(self, propagator: Propagator, args: Iterable[int], views: Iterable[int]) -> int:
        """Returns the constraint, which is yet to subscribe to anything."""
        kind = self.propagators.setdefault(propagator, len(self.propagators))
        self.args.extend((propagator.cost, 0, self._number(views), kind))
        self.places.append(c := len(self.args))
        self.args.extend(args)
        return c

    def _number(self, views: Iterable[int]) -> int:
        scope = {x >> 1 for x in views if x > 1}
        self.scopes.extend(scope)
        self.arities.append(len(scope))
        return len(self.arities) - 1

    def on_rise(self, c: int, x: int, number: int = 0) -> None:
        if self.low[x] + self.low[x ^ 1] or x & ~1 in self.listed:
            self.subscriptions.extend((2 * x - (x & 1), c, number))
            self.bounded.add(x)

    def on_bounds(self, c: int, views: Iterable[int]) -> None:
        for x in dict.fromkeys(views):
            self.on_rise(c, x)
            self.on_rise(c, x ^ 1)

    def on_change(self, c: int, variables: Iterable[int], number: int = 0) -> None:
        for x in variables:
            if self.low[x] + self.low[x ^ 1]:
                self.subscriptions.extend((2 * x + 2, c, number))
                self.hole_readers[x] += 1

    def on_fixed(self, c: int, x: int, number: int = 0) -> None:
        if self.low[x] + self.low[x ^ 1]:
            self.subscriptions.extend((2 * x + 3, c, number))
            self.hole_readers[x] += 1

    def on_true(self, c: int, literal: int, number: int = 0) -> None:
        if literal & 1:
            x, is_taken = view_in(literal) & ~1, not literal & 2
            self.value_subscriptions.extend((x, value_in(literal), is_taken, c, number))
            self.hole_readers[x] = 2
        elif literal != TRUE:
            self.on_rise(c, view_in(literal), number)

    def add_clause(self, literals: Sequence[int]) -> None:
        kept = dict.fromkeys(literals)
        if TRUE in kept or any(negated(literal) in kept for literal in kept if literal != FALSE):
            return
        kept.pop(FALSE, None)
        if len(kept) == 1 and not (only := next(iter(kept))) & 1:
            self.raise_to(code_of(only) >> 1, value_in(only))
        else:
            for literal in kept:
                if literal & 1:
                    self.hole_readers[view_in(literal) & ~1] = 2
            self.clauses.extend((len(kept), self._number(map(view_in, kept)), *kept))
