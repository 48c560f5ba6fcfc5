"""A constraint problem, with or without an objective. It is validated as it is built."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.errors import ModelError
from solver.model.domain import Domain
from solver.model.objective import Objective
from solver.model.phases import Phase
from solver.model.relations import Relation
from solver.model.shorthand import (
    DomainLike,
    RelationLike,
    Symbols,
    as_relation,
    require_fit_for_strings,
)
from solver.model.whole import Global
from solver.specs.spelling import nearest

# Starts the name of a variable that a decomposition added, and whose value follows from the others.
AUXILIARY = "~"
# In a layout: how many variables, from the first, tell solutions apart, if not all do.
SHOWN = "distinct_on_first"


class Variable(NamedTuple):
    name: str
    domain: Domain


class Constraint(NamedTuple):
    relation: Relation
    scope: tuple[int, ...]
    group: str


class Problem:
    """`layout` is JSON data that names the family, and has what is needed to draw a solution."""

    def __init__(self, layout: dict[str, Any] | None = None) -> None:
        self.layout = layout or {}
        self.objective: Objective | None = None
        self.objective_scope: tuple[int, ...] = ()
        self.phases: list[Phase] = []
        self._variables: list[Variable] = []
        self._constraints: list[Constraint] = []
        self._indices: dict[str, int] = {}
        self._symbols = Symbols()
        self._string_variables: set[int] = set()
        self._shared: dict[Domain, Domain] = {}
        self._domains: dict[object, Domain] = {}

    @property
    def variables(self) -> Sequence[Variable]:
        return self._variables

    @property
    def constraints(self) -> Sequence[Constraint]:
        return self._constraints

    @property
    def shown_count(self) -> int:
        """Assignments that differ only in later variables are copies of one solution."""
        return int(self.layout.get(SHOWN, len(self._variables)))

    @property
    def may_have_copies(self) -> bool:
        return self.shown_count < len(self._variables)

    def chosen_variables(self) -> Sequence[int]:
        """Those that the model's author would choose values for."""
        in_phases = {variable for phase in self.phases for variable in phase.variables}
        return sorted(in_phases) or range(self.shown_count)

    def add_variable(self, name: str, domain: DomainLike) -> int:
        """The domain is whole numbers or strings. Returns the new variable's index."""
        if not isinstance(name, str) or name in self._indices:
            raise ModelError(f"a variable needs a name of its own, and {name!r} is not one")
        stated = self._symbols.domain(domain)
        if stated.symbols and not isinstance(domain, Domain):
            self._string_variables.add(len(self._variables))
        self._variables.append(Variable(name, self._share(stated)))
        return self._indices.setdefault(name, len(self._indices))

    def add_constraint(
        self,
        relation: RelationLike,
        scope: Iterable[int | str] | int | None = None,
        group: str = "",
    ) -> None:
        """The scope has names or indices; a global constraint whose terms have names needs none.

        `group` names a kind of constraint, such as "action".
        """
        try:
            if scope is None:
                if not isinstance(relation, Global):
                    raise ModelError("it needs a scope")
                relation, scope = relation.bound(self._indices, self._symbols.numbers)
            variables = self._indices_of(
                (scope,) if isinstance(scope, (str, int)) else tuple(scope)
            )
            if len(set(variables)) != len(variables):
                raise ModelError("a variable appears twice in the scope")
            domains = self.domains_of(variables)
            stated = as_relation(relation, domains)
            stated.validate(domains)
            if self._string_variables:
                require_fit_for_strings(stated, [v in self._string_variables for v in variables])
        except ModelError as error:
            raise type(error)(f"constraint {len(self._constraints)}: {error}") from None
        self._constraints.append(Constraint(stated, variables, group))

    def add_validated(self, constraints: Iterable[Constraint]) -> None:
        """For a reader that has validated each relation on its scope: the kernel checks nothing."""
        self._constraints += constraints

    def set_objective(self, objective: Objective, scope: Iterable[int | str] | None = None) -> None:
        """Without a scope, its terms have variables' names."""
        if scope is None:
            objective, scope = objective.bound(self._indices, self._symbols.numbers)
        variables = self._indices_of(tuple(scope))
        objective.validate(self.domains_of(variables))
        if objective.combine != "nvalues":
            require_fit_for_strings(objective, [v in self._string_variables for v in variables])
        self.objective, self.objective_scope = objective, variables

    def objective_value(self, values: Sequence[int]) -> int | None:
        """None without an objective, or where it is undefined."""
        own = [values[variable] for variable in self.objective_scope]
        return self.objective.value(own) if self.objective else None

    def _indices_of(self, scope: tuple[Any, ...]) -> tuple[int, ...]:
        # Loading a stored instance passes only valid indices, and a great many of them.
        if set(map(type, scope)) == {int} and min(scope) >= 0 and max(scope) < len(self._variables):
            return scope
        return tuple(map(self.index_of, scope))

    def index_of(self, variable: int | str) -> int:
        if isinstance(variable, str):
            if variable not in self._indices:
                raise ModelError(
                    f"no variable is named {variable!r}; {nearest(variable, self._indices)}"
                )
            return self._indices[variable]
        if not isinstance(variable, int | np.integer) or not 0 <= variable < len(self._variables):
            raise ModelError(f"{variable!r} is not the index or name of a variable")
        return int(variable)

    def domains_of(self, scope: Iterable[int]) -> tuple[Domain, ...]:
        return tuple([self._variables[index].domain for index in scope])

    def named(self, values: Sequence[int]) -> dict[str, int | str]:
        """A full assignment as people read it: names and symbols, and no auxiliary variables."""
        labels = zip(self._variables, values, strict=True)
        return {v.name: v.domain.show(x) for v, x in labels if not v.name.startswith(AUXILIARY)}

    def _share(self, domain: Domain) -> Domain:
        """Equal domains become one object, so that what is built from them is built once."""
        if domain not in self._shared:
            self._shared[domain] = self._domains.setdefault(domain.content(), domain)
        return self._shared[domain]
