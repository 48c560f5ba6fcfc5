"""Lets users state domains and constraints in plain Python, with symbols where they have them."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from typing import Any

from solver.errors import ModelError
from solver.model.domain import Domain
from solver.model.expression import Expression
from solver.model.global_constraints import AllDifferent, Sum
from solver.model.relations import Predicate, Relation
from solver.model.table import Table
from solver.model.terms import position_of
from solver.model.whole import Stated

# A relation; a function of the values; an expression's text; or the allowed tuples.
RelationLike = Relation | Callable[..., object] | str | Iterable[Sequence[int | str]]
DomainLike = Domain | Iterable[int] | Iterable[str]


class Symbols:
    """Numbers a problem's strings as they appear, so that one string is one value everywhere."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    @property
    def numbers(self) -> Mapping[str, int]:
        return self._numbers

    def domain(self, values: Any) -> Domain:
        if isinstance(values, Domain):
            return values
        if not isinstance(values, Iterable):
            raise ModelError(f"a domain must list its values, as range({values!r}) does")
        listed = values if isinstance(values, range) else list(values)
        if isinstance(listed, range) or not listed or not all(isinstance(v, str) for v in listed):
            return Domain(listed)
        numbers = [self._numbers.setdefault(symbol, len(self._numbers)) for symbol in listed]
        return Domain(numbers, list(self._numbers)[: max(numbers) + 1])


def as_relation(given: RelationLike, domains: Sequence[Domain]) -> Relation:
    if isinstance(given, Relation):
        return given
    if isinstance(given, type) and issubclass(given, Relation):
        raise ModelError(f"{given.__name__} is a class; write {given.__name__}(...)")
    if isinstance(given, str):
        return Expression(given)
    has_symbols = any(domain.symbols for domain in domains)
    if callable(given):
        if not has_symbols:
            return Predicate(given)
        return Predicate(lambda *values: given(*map(Domain.show, domains, values)))
    if not isinstance(given, Iterable):
        raise ModelError(f"expected a function, tuples or an expression, not {given!r}")
    return Table(_numbered(given, domains) if has_symbols else given)  # type: ignore[arg-type]


def require_fit_for_strings(relation: Relation | Stated, is_string: Sequence[bool]) -> None:
    """These would take the numbers that stand for strings as real ones."""
    if isinstance(relation, Stated):
        bare = {is_string[at] for at in map(position_of, relation.all_terms) if at is not None}
        if True in bare and relation.takes_strings == "never":
            raise ModelError(f"{type(relation).__name__} needs whole numbers, not strings")
        if len(bare) > 1 and relation.takes_strings == "alone":
            raise ModelError(f"{type(relation).__name__} cannot compare strings with numbers")
    if isinstance(relation, Sum) and any(is_string):
        raise ModelError("a Sum cannot add strings; give its variables whole numbers")
    if isinstance(relation, AllDifferent) and any(is_string) and not all(is_string):
        raise ModelError("AllDifferent cannot compare strings with numbers; add one for each kind")


def _numbered(rows: Iterable[Sequence[Any]], domains: Sequence[Domain]) -> list[list[int]]:
    numbers = [{domain.show(v): v for v in domain.values.tolist()} for domain in domains]
    numbered = []
    for row in rows:
        if not isinstance(row, Sized) or len(row) != len(domains):
            raise ModelError(f"each row must be a tuple of {len(domains)} values, not {row!r}")
        if all(value in known for value, known in zip(row, numbers, strict=True)):
            numbered.append([known[value] for value, known in zip(row, numbers, strict=True)])
    return numbered
