"""The variables of a FlatZinc model as ours. A set is a bit for each member that it may have."""

import logging
import operator
from collections.abc import Iterable, Iterator
from typing import Any

from generators.base import ASSUMPTION
from generators.formats.flatzinc import syntax
from generators.formats.flatzinc.syntax import Model, Variable
from generators.formats.stating import BIT, Stating, all_of
from solver import Problem, Unsupported
from solver.model import Domain, Relation
from solver.model.problem import AUXILIARY, SHOWN
from solver.model.terms import Term, call

log = logging.getLogger(__name__)
# What an integer with no bounds may be, either way, as in Gecode.
UNBOUNDED = 2**31 - 2
MOST_MEMBERS = 2**20
# Between two variables, each of these makes them one.
_SAME = ("bool2int", "int_eq", "bool_eq")


class Encoding(Stating):
    """The variables that are printed come first, since only they tell solutions apart."""

    def __init__(self, model: Model, problem: Problem) -> None:
        super().__init__(problem)
        self.indices: dict[Variable, int] = {}
        self.bits: dict[Variable, dict[int, int]] = {}
        self.shared: dict[object, Relation] = {}
        self._constants: dict[Variable, int] = {}
        self._made: dict[syntax.Domain, Domain] = {}
        # The constraints that have not been met by joining variables.
        self.constraints: list[syntax.Constraint] = []
        self._model, self._equals = model, dict[Variable, list[Variable]]()
        for constraint in model.constraints:
            if not (constraint.predicate in _SAME and self._join(constraint.arguments)):
                self.constraints.append(constraint)
        for name, variable in _printed(model):
            self._declare(variable, name)
        shown = len(problem.variables)
        for variable in model.variables:
            self._declare(variable, f"{AUXILIARY}{len(problem.variables)}")
        if shown < len(problem.variables):
            problem.layout[SHOWN] = shown

    def _join(self, pair: list[Any]) -> bool:
        if len(pair) != 2 or not all(type(v) is Variable and v.kind != "set" for v in pair):
            return False
        small, large = sorted((self._equals.setdefault(v, [v]) for v in pair), key=len)
        if small is not large:
            large += small
            self._equals.update(dict.fromkeys(small, large))
        return True

    def _declare(self, variable: Variable, name: str) -> None:
        if variable in self.indices or variable in self._constants or variable in self.bits:
            return
        if variable.kind == "float":
            raise Unsupported(f"{variable.name} is a float; our solver has no floats")
        if variable.kind == "set":
            if variable.domain is None or _size(variable.domain) > MOST_MEMBERS:
                raise Unsupported(f"the set {variable.name} may have over {MOST_MEMBERS:,} members")
            add = self.problem.add_variable
            self.bits[variable] = {m: add(f"{name}[has {m}]", BIT) for m in sorted(variable.domain)}
            return
        equals = self._equals.get(variable, [variable])
        domain = self._domain([v.domain for v in equals if v.domain is not None], name, variable)
        if len(domain) == 1:
            self._constants.update(dict.fromkeys(equals, domain.low))
        else:
            self.indices.update(dict.fromkeys(equals, self.problem.add_variable(name, domain)))

    def _domain(self, declared: list[syntax.Domain], name: str, variable: Variable) -> Domain:
        name = variable.name if name.startswith(AUXILIARY) else name
        common = declared[0] if declared else self._unbounded(name)
        for other in declared[1:]:
            common = _common(common, other)
        if common not in self._made:
            is_range = isinstance(common, range) and common
            self._made[common] = (
                Domain.of_ranges([_ends(common)]) if is_range else Domain(sorted(common))
            )
        return self._made[common]

    def _unbounded(self, name: str) -> range:
        if ASSUMPTION not in self.problem.layout:
            stated: list[Any] = [v.domain for v in self._model.variables]
            stated += [constraint.arguments for constraint in self._model.constraints]
            if max(map(abs, _numbers_in(stated)), default=0) > UNBOUNDED:
                raise Unsupported(f"{name} has no bounds, beside numbers beyond 2^31")
            self.problem.layout[ASSUMPTION] = (
                f"{name} has no bounds, and is taken to be within 2^31"
            )
            log.warning("%s", self.problem.layout[ASSUMPTION])
        return range(-UNBOUNDED, UNBOUNDED + 1)

    def constant(self, argument: Any) -> int | None:
        """None for a variable with several values."""
        if type(argument) is not Variable:
            return +operator.index(argument)
        return None if argument in self.indices else self._constants[argument]

    def term(self, argument: Any) -> Term:
        if type(argument) is Variable and argument in self.indices:
            return self.at(self.indices[argument])
        return self.constant(argument)

    def highest(self, argument: Any) -> int:
        constant = self.constant(argument)
        if constant is None:
            return self.problem.variables[self.indices[argument]].domain.high
        return constant

    def terms(self, arguments: list[Any]) -> list[Term]:
        return list(map(self.term, arguments))

    def possible_members(self, *sets: Any) -> list[int]:
        each = [self.bits[s] if type(s) is Variable else s for s in sets]
        if any(isinstance(own, range) and _size(own) > MOST_MEMBERS for own in each):
            raise Unsupported(f"a set has over {MOST_MEMBERS:,} members")
        return sorted(set[int]().union(*each))

    def has(self, members: Any, value: int) -> Term:
        if type(members) is not Variable:
            return int(value in members)
        return self.at(self.bits[members][value]) if value in self.bits[members] else 0

    def is_in(self, term: Term, members: range | frozenset[int]) -> Term:
        if isinstance(members, range):
            return all_of((call("ge", term, members.start), call("lt", term, members.stop)))
        return call("in", term, *sorted(members))


def _printed(model: Model) -> Iterator[tuple[str, Variable]]:
    for name in model.outputs:
        value = model.names[name]
        cells = enumerate(value, 1) if isinstance(value, list) else [(0, value)]
        for place, cell in cells:
            if type(cell) is Variable:
                yield f"{name}[{place}]" if place else name, cell


def _size(values: syntax.Domain) -> int:
    return values.stop - values.start if isinstance(values, range) else len(values)


def _ends(values: Any) -> tuple[int, int]:
    return values[0], values[-1]


def _common(one: syntax.Domain, other: syntax.Domain) -> syntax.Domain:
    if isinstance(one, range) and isinstance(other, range):
        return range(max(one.start, other.start), min(one.stop, other.stop))
    listed, rest = (other, one) if isinstance(one, range) else (one, other)
    return frozenset(value for value in listed if value in rest)


def _numbers_in(things: Iterable[Any]) -> Iterator[int]:
    for thing in things:
        if isinstance(thing, int):
            yield thing
        elif isinstance(thing, range):
            yield from (thing.start, thing.stop - 1)
        elif isinstance(thing, list | frozenset):
            yield from _numbers_in(thing)
