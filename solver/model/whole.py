"""The base of global constraints that are kept whole, with terms as their operands.

A kind is a dataclass whose fields have the types below, and one method: its definition. Reading
its arguments, checking its terms and its stored form all follow from the fields.
"""

import copy
from abc import abstractmethod
from collections.abc import Callable, Container, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, TypeAlias, get_args

from solver.errors import ModelError
from solver.model.domain import Domain
from solver.model.relations import Arrays, Relation
from solver.model.terms import Binder, Condition, Term, as_term, validate_term, value_of


class Shape(NamedTuple):
    """What a field holds: `depth` levels of lists around what `read` makes of each leaf."""

    depth: int
    read: Callable[[Any], Any]


def _number(given: Any) -> int:
    if isinstance(number := as_term(given), str):
        raise ModelError(f"expected a whole number, not {given!r}")
    return int(number)


Number: TypeAlias = Annotated[int, Shape(0, _number)]
Numbers: TypeAlias = Annotated[Sequence[int], Shape(1, _number)]
NumberRows: TypeAlias = Annotated[Sequence[Sequence[int]], Shape(2, _number)]
One: TypeAlias = Annotated[Term, Shape(0, as_term)]
Terms: TypeAlias = Annotated[Sequence[Term], Shape(1, as_term)]
Rows: TypeAlias = Annotated[Sequence[Sequence[Term]], Shape(2, as_term)]
Test: TypeAlias = Annotated[Condition, Shape(0, Condition.of)]
Tests: TypeAlias = Annotated[Sequence[Condition], Shape(1, Condition.of)]


def _find_shapes(kind: type) -> dict[str, Shape]:
    extras = {field.name: get_args(field.type) for field in fields(kind)}
    return {name: own[-1] for name, own in extras.items() if own and isinstance(own[-1], Shape)}


_shapes: Callable[[type], dict[str, Shape]] = cache(_find_shapes)


def _nested(change: Callable[[Any], Any], value: Any, depth: int) -> Any:
    if not depth:
        return change(value)
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise ModelError(f"expected a list, not {value!r}")
    if depth == 1:
        return tuple(map(change, value))
    return tuple(_nested(change, member, depth - 1) for member in value)


@dataclass(eq=False)
class Stated:
    """Something stated over terms."""

    # Whether a term may be a variable of strings: never, if all its variables are, or always.
    takes_strings: ClassVar[Literal["never", "alone", "always"]] = "never"

    def __post_init__(self) -> None:
        for name, shape in _shapes(type(self)).items():
            setattr(self, name, _nested(shape.read, getattr(self, name), shape.depth))
        self.check()

    def check(self) -> None:
        """Raises ModelError if its parts do not fit each other."""

    def mapped(self, change: Callable[[Term], Term]) -> Self:
        """A copy with each term changed."""
        changed = copy.copy(self)
        vars(changed).pop("all_terms", None)
        for name, (depth, read) in _shapes(type(self)).items():
            if read is as_term:
                setattr(changed, name, _nested(change, getattr(self, name), depth))
            elif read == Condition.of:
                tests = _nested(lambda test: test.mapped(change), getattr(self, name), depth)
                setattr(changed, name, tests)
        return changed

    def bound(
        self, variables: Container[str], symbols: Mapping[str, int]
    ) -> tuple[Self, list[str]]:
        """A copy with positions in place of variables' names, and those names in order."""
        binder = Binder(variables, symbols)
        return self.mapped(binder), list(binder.positions)

    @cached_property
    def all_terms(self) -> list[Term]:
        """Each once."""
        found: dict[Term, None] = {}
        self.mapped(found.setdefault)
        return list(found)

    def with_values(self, values: Sequence[int]) -> Self | None:
        """A copy with each term's value in its place, or None if one is undefined."""
        known = {term: value_of(term, values) for term in self.all_terms}
        return None if None in known.values() else self.mapped(known.__getitem__)

    def validate(self, domains: Sequence[Domain]) -> None:
        for term in self.all_terms:
            validate_term(term, domains)

    def stored(self, arrays: Arrays) -> list[Any]:
        return [getattr(self, field.name) for field in fields(self)]


@dataclass(eq=False)
class Global(Stated, Relation):
    """It is false wherever one of its terms is undefined."""

    @abstractmethod
    def is_met(self) -> bool:
        """The definition, on a copy whose terms are all numbers."""

    def holds(self, values: Sequence[int]) -> bool:
        ground = self.with_values(values)
        return ground is not None and ground.is_met()


def require_equal_lengths(what: str, *lists: Sized) -> None:
    if len(lengths := list(dict.fromkeys(map(len, lists)))) > 1:
        raise ModelError(f"{what} differ in length: {lengths[0]} and {lengths[1]}")


def require_among(what: str, word: str, choices: Sequence[str]) -> None:
    if word not in choices:
        raise ModelError(f"{what} must be one of {', '.join(choices)}, not {str(word)[:20]!r}")
