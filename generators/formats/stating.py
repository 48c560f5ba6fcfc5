"""States a file's constraints in our model, one at a time."""

from collections.abc import Iterable, Sequence

from solver import Problem, Unsupported
from solver.model import Domain, Objective, Relation
from solver.model.integers import LARGEST_VALUE
from solver.model.objective import Sense
from solver.model.terms import Term, call, parsed

BIT = Domain(range(2))


class Stating:
    """A variable gets the next position when it is met, until `require` takes them as the scope."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._positions: dict[int, str] = {}

    def at(self, variable: int) -> str:
        if variable not in self._positions:
            self._positions[variable] = f"%{len(self._positions)}"
        return self._positions[variable]

    def require(self, relation: Relation | Term) -> None:
        stated = relation if isinstance(relation, Relation) else parsed(str(relation))
        self.problem.add_constraint(stated, self._scope())

    def aim(self, sense: Sense, terms: Sequence[Term], weights: Sequence[int] = ()) -> None:
        self.problem.set_objective(Objective(sense, terms, weights), self._scope())

    def _scope(self) -> tuple[int, ...]:
        scope, self._positions = tuple(self._positions), {}
        return scope


def all_of(tests: Iterable[Term]) -> Term:
    return _joined("and", list(tests), 1)


def any_of(tests: Iterable[Term]) -> Term:
    return _joined("or", list(tests), 0)


def total(terms: Iterable[Term]) -> Term:
    return _joined("add", list(terms), 0)


def weighted(weights: Iterable[int], terms: Iterable[Term]) -> Term:
    pairs = zip(weights, terms, strict=True)
    return total(term if weight == 1 else call("mul", weight, term) for weight, term in pairs)


def _joined(operator: str, operands: list[Term], of_none: int) -> Term:
    return call(operator, *operands) if operands[1:] else operands[0] if operands else of_none


def require_light(weights: Iterable[int], what: str) -> None:
    if sum(map(abs, weights)) > LARGEST_VALUE:
        raise Unsupported(f"{what} add up to more than 2^60, which is too large for our solver")
