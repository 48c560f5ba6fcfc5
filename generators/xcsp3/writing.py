"""Writes any problem as XCSP3, with the same number of solutions and the same optimum."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape

import numpy as np

from generators.xcsp3 import kinds  # noqa: F401
from generators.xcsp3.objectives import objective_line
from generators.xcsp3.registry import Pen, write
from solver import Domain, Problem, model
from solver.model.operators import OPERATORS
from solver.model.tabulating import without_predicates

# The format's reference parser refuses these as names.
_RESERVED = {
    *OPERATORS,
    *("set", "others", "card", "union", "inter", "diff", "sdiff", "hull", "djoint"),
    *("subset", "subseq", "supseq", "supset", "convex", "fdiv", "fmod", "sqrt", "nroot", "exp"),
    *("ln", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
}
_CONSTANTS = ("E", "PI")
_AnyTable = model.Table | model.ShortTable


def identifiers(problem: Problem) -> list[str]:
    """Each variable's name in the file: its own, as far as XCSP3 allows."""
    taken, names = set(_RESERVED), []
    for index, variable in enumerate(problem.variables):
        name = re.sub(r"[^A-Za-z0-9]+", "_", variable.name).strip("_")
        while not name[:1].isalpha() or name.lower() in taken or name in _CONSTANTS:
            name = f"v{index}_{name}"
        taken.add(name.lower())
        names.append(name)
    return names


def xcsp3_lines(problem: Problem) -> Iterator[str]:
    writer = _Writer(problem)
    kind = "COP" if writer.objective else "CSP"
    yield f'<instance format="XCSP3" type="{kind}">\n  <variables>\n'
    for name, (original, domain) in writer.variables.items():
        note = f' note="{escape(original)}"' if original != name and original.isprintable() else ""
        yield f'    <var id="{name}"{note}> {_ranges(domain)} </var>\n'
    yield "  </variables>\n  <constraints>\n"
    yield from (f"    {line}\n" for line in writer.constraints)
    for table, scopes in writer.tables.items():
        yield from _extension(table, scopes)
    yield "  </constraints>\n"
    if writer.objective:
        yield f"  <objectives> {writer.objective} </objectives>\n"
    yield "</instance>\n"


class _Writer:
    def __init__(self, problem: Problem) -> None:
        self.constraints: list[str] = []
        self.tables: dict[_AnyTable, list[Sequence[str]]] = defaultdict(list)
        self._key_tables: dict[tuple[int, Domain], model.Table] = {}
        self._used: set[str] = set()
        names = identifiers(problem)
        # The format has no empty domains, and no problems without variables.
        self.variables = {
            name: (original, domain if len(domain) else Domain([0]))
            for name, (original, domain) in zip(names, problem.variables, strict=True)
        } or {"nothing": ("nothing", Domain([0]))}
        if all(len(variable.domain) for variable in problem.variables):
            for relation, scope, _ in without_predicates(problem):
                self._add(relation, [names[index] for index in scope])
        else:
            self._add_false()
        pen = Pen([names[index] for index in problem.objective_scope])
        self.objective = problem.objective and objective_line(problem.objective, pen)
        # Readers leave out a variable that is in no constraint, which would lose solutions.
        for name in [name for name in self.variables if name not in self._used]:
            if (domain := self.variables[name][1]).is_wide:
                self._write(f"<intension> le({name},{domain.high}) </intension>", [name])
            else:
                self._add_table(model.Table(domain.values[:, None]), [name])

    def _add(self, relation: model.Relation, scope: list[str]) -> None:
        """Tables are grouped, and keys need a variable; every other kind writes itself."""
        pen, line = Pen(scope), ""
        if isinstance(relation, model.SameKey):
            self._add_same_key(relation, scope)
        elif isinstance(relation, _AnyTable) and scope and len(relation.rows):
            self._add_table(relation, scope)
        elif not isinstance(relation, _AnyTable) and (line := write(relation, pen)) and pen.used:
            self._write(line, pen.used)
        elif (line or isinstance(relation, _AnyTable)) and not relation.holds([0] * len(scope)):
            # It depends on no variable, and other readers refuse a constraint that has none.
            self._add_false()

    def _write(self, line: str, involved: Iterable[str]) -> None:
        self.constraints.append(line)
        self._used.update(involved)

    def _add_false(self) -> None:
        name, (_, domain) = next(iter(self.variables.items()))
        self._write(f"<intension> gt({name},{domain.high}) </intension>", [name])

    def _add_table(self, table: _AnyTable, scope: list[str]) -> None:
        if len(scope) == 1 and isinstance(table, model.ShortTable):
            if (table.rows == np.int64(model.STAR)).any():
                self._add(model.Expression(str(int(table.allowed))), scope)
                return
            table = model.Table(table.rows, table.allowed)
        self.tables[table].append(scope)
        self._used.update(scope)

    def _add_same_key(self, relation: model.SameKey, scope: list[str]) -> None:
        """Through a variable for the key, since the pairs could run to a billion."""
        sides = [(scope[0], relation.left), (scope[1], relation.right)]
        key = scope[1] if relation.right is None else f"key{len(self.variables)}"
        if relation.right is not None:
            while key in self.variables:
                key += "_"
            self.variables[key] = (key, Domain(relation.left))
        for name, keys in sides:
            domain = self.variables[name][1]
            if keys is not None:
                if (id(keys), domain) not in self._key_tables:
                    pairs = np.stack((domain.values, keys[domain.values]), axis=1)
                    self._key_tables[id(keys), domain] = model.Table(pairs)
                self._add_table(self._key_tables[id(keys), domain], [name, key])


def _extension(table: _AnyTable, scopes: list[Sequence[str]]) -> Iterator[str]:
    kind, arity = "supports" if table.allowed else "conflicts", len(scopes[0])
    is_group = len(scopes) > 1
    variables = [f"%{position}" for position in range(arity)] if is_group else scopes[0]
    yield f"    {'<group>' * is_group}<extension> <list> {' '.join(variables)} </list> <{kind}> "
    if arity == 1:
        yield _ranges(Domain(table.rows[:, 0]))
    for start in range(0, len(table.rows) if arity > 1 else 0, 10_000):
        rows = table.rows[start : start + 10_000].tolist()
        text = "".join(f"({','.join(map(str, row))})" for row in rows)
        yield text.replace(str(model.STAR), "*") if isinstance(table, model.ShortTable) else text
    yield f" </{kind}> </extension>\n"
    if is_group:
        yield from (f"      <args> {' '.join(scope)} </args>\n" for scope in scopes)
        yield "    </group>\n"


def _ranges(domain: Domain) -> str:
    return " ".join(str(low) if low == high else f"{low}..{high}" for low, high in domain.ranges)
