"""What can be true or false of a problem's variables, before it is posted."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from solver.kernel.cp.atoms import FALSE, TRUE, negated


class Comparison(NamedTuple):
    """Of a sum with a number. Its terms are pairs of a coefficient's owner and the coefficient.

    An even owner is a variable. An odd one is an atom `x = k`, which counts as 1 or 0.
    """

    operator: Literal["le", "eq", "ne"]
    terms: tuple[tuple[int, int], ...]
    limit: int


class Junction(NamedTuple):
    needs_all: bool
    parts: tuple["Test", ...]


# A number is a literal: an atom of the kernel.
Test: TypeAlias = int | Comparison | Junction


def opposite(test: Test) -> Test:
    if isinstance(test, int):
        return negated(test)
    if isinstance(test, Junction):
        return Junction(not test.needs_all, tuple(map(opposite, test.parts)))
    if test.operator == "le":
        return Comparison("le", tuple((x, -a) for x, a in test.terms), -test.limit - 1)
    return test._replace(operator="ne" if test.operator == "eq" else "eq")


def _junction(needs_all: bool, tests: Iterable[Test]) -> Test:
    neutral, decisive = (TRUE, FALSE) if needs_all else (FALSE, TRUE)
    parts: dict[Test, None] = {}
    for test in tests:
        if isinstance(test, Junction) and test.needs_all == needs_all:
            parts.update(dict.fromkeys(test.parts))
        elif test != neutral:
            parts[test] = None
    if decisive in parts:
        return decisive
    return Junction(needs_all, tuple(parts)) if len(parts) > 1 else next(iter(parts), neutral)


def all_of(tests: Iterable[Test]) -> Test:
    return _junction(True, tests)


def any_of(tests: Iterable[Test]) -> Test:
    return _junction(False, tests)


def exclude_each_other(one: Test, other: Test) -> bool:
    """Sees it only for opposed inequalities, as of two tasks that may come in either order."""
    if not (isinstance(one, Comparison) and isinstance(other, Comparison)):
        return False
    are_opposed = one.terms == tuple((x, -a) for x, a in other.terms)
    return one.operator == other.operator == "le" and are_opposed and one.limit + other.limit < 0
