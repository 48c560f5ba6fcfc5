"""What a constraint allows, apart from which variables it is on.

`holds` is the definition of each relation. It shares no code with the kernel, so that it can
check the kernel's solutions.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, Self

from solver.errors import ModelError
from solver.model.domain import Domain

# Turns an array into its stored form, or that back into the array.
Arrays = Callable[[Any], Any]
KINDS: dict[str, type["Relation"]] = {}


class Relation(ABC):
    # Its name in the stored form. Neither that nor the form of a released kind ever changes.
    kind: ClassVar[str] = ""

    def __init_subclass__(cls) -> None:
        if vars(cls).get("kind"):
            KINDS[cls.kind] = cls

    def stored(self, arrays: Arrays) -> list[Any]:
        """JSON data for `restored`."""
        raise ModelError(f"a {type(self).__name__} cannot be stored; use a table or an expression")

    @classmethod
    def restored(cls, stored: list[Any], arrays: Arrays) -> Self:
        return cls(*stored)

    @abstractmethod
    def holds(self, values: Sequence[int]) -> bool:
        """Whether this tuple, in the order of the scope, is allowed."""

    @abstractmethod
    def validate(self, domains: Sequence[Domain]) -> None:
        """Raises ModelError unless the relation can be put on variables with these domains."""


class Predicate(Relation):
    """A Python function of the scope's values. It must give the same answer every time."""

    def __init__(self, function: Callable[..., object]) -> None:
        self.function = function

    def holds(self, values: Sequence[int]) -> bool:
        return bool(self.function(*values))

    def validate(self, domains: Sequence[Domain]) -> None:
        if not callable(self.function):
            raise ModelError(f"a predicate must be a function, not {self.function!r}")


class DistinctDistances(Relation):
    """|a - b| differs from |c - d|, for each (a, b, c, d) of positions in the scope."""

    kind = "distances"

    def __init__(self, comparisons: Iterable[Sequence[int]]) -> None:
        self.comparisons = tuple((a, b, c, d) for a, b, c, d in comparisons)
        self._extremes = _extremes(self.comparisons)
        if any(a == b or c == d for a, b, c, d in self.comparisons):
            raise ModelError("a distance must be between two different positions")

    def stored(self, arrays: Arrays) -> list[Any]:
        return [self.comparisons]

    def holds(self, values: Sequence[int]) -> bool:
        return all(
            abs(values[a] - values[b]) != abs(values[c] - values[d])
            for a, b, c, d in self.comparisons
        )

    def validate(self, domains: Sequence[Domain]) -> None:
        require_positions(self._extremes, len(domains))


class SomeDiffer(Relation):
    """The values differ in at least one of these pairs of positions in the scope."""

    kind = "differ"

    def __init__(self, pairs: Iterable[Sequence[int]]) -> None:
        self.pairs = tuple((a, b) for a, b in pairs if a != b)
        self._extremes = _extremes(self.pairs)

    def stored(self, arrays: Arrays) -> list[Any]:
        return [self.pairs]

    def holds(self, values: Sequence[int]) -> bool:
        return any(values[a] != values[b] for a, b in self.pairs)

    def validate(self, domains: Sequence[Domain]) -> None:
        require_positions(self._extremes, len(domains))


def _extremes(groups: Sequence[Sequence[int]]) -> tuple[int, ...]:
    return (min(map(min, groups)), max(map(max, groups))) if groups else ()


def require_positions(positions: Iterable[int], arity: int) -> None:
    for position in positions:
        if not 0 <= position < arity:
            raise ModelError(f"position {position} is outside a scope of {arity} variables")
