"""A FlatZinc solver prints only some variables. This finds the others, checking as it goes.

Nearly all of them follow from one constraint. The few that do not are searched for.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, combinations, count
from typing import Any

from generators.formats.base import WrongSolution
from generators.formats.flatzinc.predicates import Meaning, dot, meaning_of
from generators.formats.flatzinc.syntax import Constraint, Model, Variable

# A search may test constraints this often, and each of them this often more.
_SPARE_TESTS, _TESTS_OF_EACH = 300_000, 20
# A domain this small is tried in full as soon as a constraint waits only for its variable.
_SMALL_DOMAIN = 16


class Undecided(Exception):
    """The message says why the solution can be neither confirmed nor faulted."""


class Completion:
    def __init__(self, model: Model) -> None:
        self.values: dict[Variable, Any] = {}
        # The predicates that were passed over, since we do not know them.
        self.unknown: set[str] = set()
        self._model = model
        self._known: list[tuple[Constraint, Meaning, list[Variable]]] = []
        self._uses = defaultdict[Variable, list[int]](list)
        for constraint in model.constraints:
            if not (meaning := meaning_of(constraint.predicate, len(constraint.arguments))):
                self.unknown.add(constraint.predicate)
                continue
            scope = list(
                dict.fromkeys(v for v in _flat(constraint.arguments) if type(v) is Variable)
            )
            for variable in scope:
                self._uses[variable].append(len(self._known))
            self._known.append((constraint, meaning, scope))
        self._unset = [len(scope) for _, _, scope in self._known]
        self._ready = [place for place, unset in enumerate(self._unset) if unset <= 1]
        self._tests_left = _SPARE_TESTS + _TESTS_OF_EACH * len(self._known)

    def give(self, name: str, target: Any, value: Any) -> None:
        """Takes what a solver printed for this variable, constant or array."""
        targets, values = (side if isinstance(side, list) else [side] for side in (target, value))
        if len(targets) != len(values):
            raise WrongSolution(f"{name} has {len(values)} values, and not {len(targets)}")
        for one, own in zip(targets, map(_plain, values), strict=True):
            if type(one) is Variable and one not in self.values:
                if not _may_be(one, own):
                    raise WrongSolution(f"{one.name}={_shown(own)} is outside its domain")
                self._set(one, own)
            elif _plain(due := self.value_of(one)) != own and not isinstance(due, float):
                raise WrongSolution(f"{name} has {_shown(own)} where it must have {_shown(due)}")

    def value_of(self, term: Any) -> Any:
        """None for a variable that has none yet."""
        if type(term) is list:
            return [self.values.get(m) if type(m) is Variable else m for m in term]
        return self.values.get(term) if type(term) is Variable else term

    def deduce(self) -> None:
        """Raises WrongSolution."""
        if broken := self._propagate():
            scope = (v for v in _flat(broken.arguments) if type(v) is Variable and v in self.values)
            shown = [f"{v.name}={_shown(self.values[v])}" for v in list(dict.fromkeys(scope))[:12]]
            place = f"{broken.predicate} on line {self._model.line_of(broken.token)}"
            raise WrongSolution(f"{place} is violated by {', '.join(shown) or 'any assignment'}")

    def search(self) -> None:
        """Raises WrongSolution if the variables that are left can have no values."""
        left = [variable for variable in self._model.variables if variable not in self.values]
        choices: list[tuple[int, int, Iterator[Any]]] = []
        place = 0
        while (place := self._next_unset(left, place)) < len(left):
            choices.append((place, len(self.values), iter(_candidates(left[place]))))
            while choices and not self._try_next(left[choices[-1][0]], *choices[-1][1:]):
                choices.pop()
            if not choices:
                first = left[0].name
                raise WrongSolution(
                    f"no values of those that it does not print, such as {first}, fit"
                )
            place = choices[-1][0]

    def _next_unset(self, variables: list[Variable], place: int) -> int:
        while place < len(variables) and variables[place] in self.values:
            place += 1
        return place

    def _try_next(self, variable: Variable, size: int, candidates: Iterator[Any]) -> bool:
        for value in candidates:
            self._undo(size)
            self._set(variable, value)
            if not self._propagate():
                return True
            if self._tests_left < 0:
                raise Undecided(f"it does not print {variable.name}, and we could not work it out")
        self._undo(size)
        return False

    def _set(self, variable: Variable, value: Any) -> None:
        self.values[variable] = value
        for place in self._uses[variable]:
            self._unset[place] -= 1
            if self._unset[place] <= 1:
                self._ready.append(place)

    def _undo(self, size: int) -> None:
        self._ready.clear()
        while len(self.values) > size:
            for place in self._uses[self.values.popitem()[0]]:
                self._unset[place] += 1

    def _propagate(self) -> Constraint | None:
        """Returns a constraint that cannot hold."""
        while self._ready:
            constraint, meaning, scope = self._known[self._ready.pop()]
            last = next((variable for variable in scope if variable not in self.values), None)
            self._tests_left -= 1
            try:
                if last is None:
                    fitting = [None] * bool(
                        meaning.holds(*map(self.value_of, constraint.arguments))
                    )
                else:
                    fitting = self._fitting(constraint, meaning, last)
            except (TypeError, ValueError, AttributeError, OverflowError):
                line = self._model.line_of(constraint.token)
                raise Undecided(f"we cannot work out the constraint on line {line}") from None
            if not fitting:
                return constraint
            if last and len(fitting) == 1:
                self._set(last, fitting[0])
        return None

    def _fitting(self, constraint: Constraint, meaning: Meaning, last: Variable) -> list[Any]:
        """The values that it may have; or if that is not worth finding out, any two."""
        arguments = list(map(self.value_of, constraint.arguments))
        if meaning.compute and meaning.result is not None:
            others = [a for place, a in enumerate(arguments) if place != meaning.result]
            if arguments[meaning.result] is None and None not in _flat(others):
                value = _plain(meaning.compute(*others))
                return [value] if _may_be(last, value) else []
        candidates = _solved(constraint, arguments)
        if candidates is None:
            if last.kind == "set" or last.domain is None or _size(last) > _SMALL_DOMAIN:
                return [None, None]
            candidates = list(last.domain)
        fitting = []
        for value in (value for value in candidates if _may_be(last, value)):
            self.values[last] = value
            fitting += [value] * bool(meaning.holds(*map(self.value_of, constraint.arguments)))
            del self.values[last]
        return fitting


def _solved(constraint: Constraint, arguments: list[Any]) -> list[int] | None:
    """The only value that an equation's one unknown could have."""
    match constraint.predicate, arguments:
        case "int_eq", [None, int(value)]:
            return [value]
        case "int_plus", [None, int(other), int(total)] | [int(other), None, int(total)]:
            return [total - other]
        case "int_lin_eq", [coefficients, values, int(total)]:
            factor = dot(coefficients, [value is None for value in values])
            rest = total - dot(coefficients, [value or 0 for value in values])
            return [rest // factor] if factor else None
    return None


def _flat(arguments: Iterable[Any]) -> list[Any]:
    return list(chain.from_iterable(a if type(a) is list else [a] for a in arguments))


def _plain(value: Any) -> Any:
    """One form for equal sets, unless a range is too long to be a variable's value."""
    is_short = isinstance(value, range) and value.stop - value.start <= 10**6
    return frozenset(value) if is_short else value


def _size(variable: Variable) -> int:
    domain = variable.domain or ()
    return domain.stop - domain.start if isinstance(domain, range) else len(domain)


def _may_be(variable: Variable, value: Any) -> bool:
    domain = variable.domain
    if variable.kind == "float":
        return isinstance(value, int | float)
    if variable.kind == "set":
        return isinstance(value, frozenset) and (domain is None or all(m in domain for m in value))
    return isinstance(value, int) and (domain is None or value in domain)


def _candidates(variable: Variable) -> Iterable[Any]:
    domain = variable.domain
    if variable.kind == "bool":
        # One that only implies a constraint is best left true wherever it can be.
        return (1, 0)
    if variable.kind == "float":
        return (0.0,)
    if variable.kind == "int":
        endless = chain.from_iterable((n, -n - 1) for n in count())
        return endless if domain is None else domain
    if domain is None or _size(variable) > 10**6:
        raise Undecided(f"it does not print {variable.name}, and we could not work it out")
    sizes = range(len(domain) + 1)
    return (frozenset(members) for size in sizes for members in combinations(domain, size))


def _shown(value: Any) -> str:
    return str(sorted(value) if isinstance(value, frozenset) else value)[:60]
