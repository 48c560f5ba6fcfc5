"""Posts expressions: as tables where they are small and not linear, and otherwise part by part."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from solver.kernel.cp.atoms import TRUE, negated
from solver.model.expression import Argument, Call, Node, is_truth_value, positions_in
from solver.model.forms import Form
from solver.model.integers import IntArray
from solver.model.operators import OPERATORS
from solver.model.terms import Condition, Term, parsed
from solver.posting.arithmetic import Arithmetic, times
from solver.posting.comparing import number, plus, single
from solver.posting.tables import Poster
from solver.posting.tabulating import Grid, evaluate_on
from solver.posting.tests import Test, all_of, any_of, opposite
from solver.posting.variables import distinct

# By arity, the most combinations for which a constraint is a table, and a function of variables.
MOST_TUPLES = {1: 2**16, 2: 2**18, 3: 2**14, 4: 2**12}
MOST_ARGUMENTS = {1: 2**12, 2: 2**12}
# Once this many combinations have been evaluated, only very small expressions are tabulated.
BUDGET = 30_000_000
_MIRRORED = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
_CURVED = ("div", "mod", "pow", "sqr", "abs", "dist", "mul", "if")


class Shape(NamedTuple):
    positions: tuple[int, ...]
    # Whether some operation on a variable is neither linear nor a minimum or maximum.
    is_curved: bool
    # How many comparisons have several variables, and whether any of those is `eq` or `ne`.
    comparisons: int
    has_equality: bool


@lru_cache(maxsize=2**16)
def shape_of(node: Node) -> Shape:
    positions = tuple(sorted(positions_in(node)))
    if not isinstance(node, Call) or not positions:
        return Shape(positions, False, 0, False)
    parts = list(map(shape_of, node.operands))
    is_scaling = node.operator == "mul" and sum(bool(part.positions) for part in parts) < 2
    is_wide = (
        OPERATORS[node.operator].kind == "comparison"
        and len(positions) > 1
        and not all(map(is_truth_value, node.operands))
    )
    return Shape(
        positions,
        any(part.is_curved for part in parts) or (node.operator in _CURVED and not is_scaling),
        sum(part.comparisons for part in parts) + is_wide,
        any(part.has_equality for part in parts) or (is_wide and node.operator in ("eq", "ne")),
    )


class Expressions(Arithmetic):
    """While an expression is posted, `scope` has the variable at each of its positions, and
    `guards` gathers what must hold for the number that is being formed to be defined.
    """

    def __init__(self) -> None:
        super().__init__()
        self.scope: Sequence[int] = ()
        self.guards: list[Test] = []
        self._evaluated = 0
        self._outputs: dict[object, IntArray] = {}
        self._functions: dict[object, tuple[IntArray, IntArray] | None] = {}

    def term(self, term: Term) -> Form:
        """Also requires that it is defined."""
        if not isinstance(term, str):
            return number(term)
        if term[0] == "%":
            return single(self.scope[int(term[1:])])
        form, is_defined = self._guarded(parsed(term).root)
        self.require(is_defined)
        return form

    def require_node(self, node: Node) -> None:
        if not isinstance(node, Call):
            self.require(self.test(node))
        elif self._is_worth_a_table(node):
            scope = [self.scope[position] for position in shape_of(node).positions]
            self.post_prepared(node, scope, lambda: self._constraint_poster(node, scope))
        elif node.operator == "and":
            for operand in node.operands:
                self.require_node(operand)
        elif node.operator in ("eq", "iff") and len(node.operands) == 2:
            self._require_equal(node)
        else:
            self.require(self.test(node))

    def _require_equal(self, node: Call) -> None:
        """Where it can, it gives one side's result no variable of its own."""
        one, other = sorted(node.operands, key=lambda side: isinstance(side, Call))
        is_bit = isinstance(one, Argument) and self.bounds(self.scope[one.position]) == (0, 1)
        if node.operator == "iff" or (is_truth_value(other) and (is_bit or is_truth_value(one))):
            self.equate(self.test(one), self.test(other))
        elif isinstance(one, Argument) and isinstance(other, Call) and not is_truth_value(other):
            self.guards, target = [], self.form(one)
            self.require(self.compares(self.form(other, target), "eq", target))
            self.require(all_of(self.guards))
        else:
            self.require(self.test(node))

    def _is_small(self, positions: Sequence[int], limits: dict[int, int]) -> bool:
        if len(positions) not in limits:
            return False
        combinations = math.prod(self.size(self.scope[position]) for position in positions)
        return combinations <= (limits[len(positions)] if self._evaluated < BUDGET else 64)

    def _is_worth_a_table(self, node: Call) -> bool:
        shape = shape_of(node)
        is_tangled = len(shape.positions) == 2 and shape.comparisons > 1 and shape.has_equality
        is_tangled = is_tangled or (
            len(shape.positions) <= 2
            and any(self.scope[p] in self.listings for p in shape.positions)
            and shape.has_equality
        )
        if not (shape.is_curved or is_tangled) or not self._is_small(shape.positions, MOST_TUPLES):
            return False
        # Products of bits are clauses, and a distance that has a known sign is linear.
        return any(
            self.span(self.scope[p]) > 2 for p in shape.positions
        ) and not self._has_ordered_distance(node)

    def _has_ordered_distance(self, node: Node) -> bool:
        if not isinstance(node, Call) or not self.above:
            return False
        if node.operator == "dist" and all(isinstance(side, Argument) for side in node.operands):
            gap = plus(self.form(node.operands[0]), self.form(node.operands[1]), -1)
            return self.is_surely_ordered(gap) or self.is_surely_ordered(times(gap, -1))
        return any(map(self._has_ordered_distance, node.operands))

    def _evaluate(self, node: Call, scope: Sequence[int]) -> tuple[list[Grid], Grid, Grid]:
        grids = list(np.meshgrid(*map(self.values_of, scope), indexing="ij", sparse=True))
        shape = tuple(grid.size for grid in grids)
        self._evaluated += 4000 + math.prod(shape)
        with np.errstate(all="ignore"):
            values, defined = evaluate_on(
                node, dict(zip(shape_of(node).positions, grids, strict=True))
            )
        return grids, np.broadcast_to(values, shape), np.broadcast_to(defined, shape)

    def _constraint_poster(self, node: Call, scope: Sequence[int]) -> Poster:
        grids, values, defined = self._evaluate(node, scope)
        return self.table_poster(scope, _rows(grids, (values != 0) & defined))

    def _tabulated(self, node: Call, into: Form | None) -> Form | None:
        """None if it is undefined somewhere."""
        scope = [self.scope[position] for position in shape_of(node).positions]
        with self.as_declared(scope):
            if (key := (node, *map(self.domain_key, scope))) not in self._functions:
                grids, values, defined = self._evaluate(node, scope)
                rows = np.column_stack((_rows(grids, defined), values[defined]))
                self._functions[key] = (rows, distinct(values)) if defined.all() else None
        if (function := self._functions[key]) is None:
            return None
        if (own := (node, *scope)) not in self.standing_for:
            rows, values = function
            if into is None or (result := self.variable(into)) in scope:
                result = self.new_variable(int(values[0]), int(values[-1]))
            self.standing_for[own] = result
            self._post_function(key, scope, result, rows)
        return single(self.standing_for[own])

    def _post_function(self, key: object, scope: list[int], result: int, rows: IntArray) -> None:
        if len(scope) == 1 and len(rows) == np.ptp(rows[:, 0]) + 1 and self.is_packable(scope[0]):
            self.post_lookup(
                scope[0], int(rows[0, 0]), self._outputs.setdefault(key, rows[:, 1]), result
            )
        else:
            self.post_prepared(
                key, [*scope, result], lambda: self.table_poster([*scope, result], rows)
            )

    def _guarded(self, node: Node) -> tuple[Form, Test]:
        outer, self.guards = self.guards, []
        form, own, self.guards = self.form(node), self.guards, outer
        return form, all_of(own) if own else TRUE

    def form(self, node: Node, into: Form | None = None) -> Form:
        """`into` is a variable that the result is sure to equal, and that it may therefore be."""
        if not isinstance(node, Call):
            return single(self.scope[node.position]) if isinstance(node, Argument) else number(node)
        name, operands = node
        if name == "add":
            return Form.total([(self.form(operand), 1) for operand in operands])
        if name == "sub":
            return plus(self.form(operands[0]), self.form(operands[1]), -1)
        if name == "neg":
            return times(self.form(operands[0]), -1)
        if is_truth_value(node):
            return self.counted(self.test(node))
        if self._is_worth_a_function(node) and (result := self._tabulated(node, into)):
            return result
        if name == "if":
            return self._choice(*operands)
        return self._operation(name, list(map(self.form, operands)), into)

    def _is_worth_a_function(self, node: Call) -> bool:
        shape = shape_of(node)
        if (
            not shape.is_curved
            or node.operator not in _CURVED
            or not self._is_small(shape.positions, MOST_ARGUMENTS)
        ):
            return False
        has_switch = node.operator in ("mul", "if") and any(
            is_truth_value(side)
            or (isinstance(side, Argument) and self.span(self.scope[side.position]) <= 2)
            for side in node.operands
        )
        return not has_switch and not self._has_ordered_distance(node)

    def _choice(self, test: Node, then: Node, other: Node) -> Form:
        literal = self.literal(self.test(test))
        (first, first_guard), (second, second_guard) = self._guarded(then), self._guarded(other)
        self.guards += any_of((negated(literal), first_guard)), any_of((literal, second_guard))
        return self.choice(literal, first, second)

    def _operation(self, name: str, parts: list[Form], into: Form | None) -> Form:
        if name in ("min", "max"):
            return self.extreme(name, parts, into)
        if name in ("abs", "dist"):
            return self.magnitude(parts[0] if name == "abs" else plus(parts[0], parts[1], -1))
        if name in ("mul", "sqr"):
            return reduce(self.product, parts * 2 if name == "sqr" else parts)
        if name == "pow":
            is_undefined = all_of((self.is_equal(parts[0]), self.is_at_most(parts[1], -1)))
            self.guards.append(opposite(is_undefined))
            return self.power(*parts)
        self.guards.append(opposite(self.is_equal(parts[1])))
        return self.division(*parts)[name == "mod"]

    def test(self, node: Node) -> Test:
        if not isinstance(node, Call) or not is_truth_value(node):
            form, is_defined = self._guarded(node)
            return all_of((is_defined, opposite(self.is_equal(form))))
        name, operands = node
        if name in _LOGIC:
            return _LOGIC[name](self, list(map(self.test, operands)))
        outer, self.guards = self.guards, []
        test = self._by_cases(name, operands)
        test = self._comparison(name, list(map(self.form, operands))) if test is None else test
        own, self.guards = self.guards, outer
        return all_of((*own, test)) if own else test

    def _by_cases(self, name: str, operands: Sequence[Node]) -> Test | None:
        """An inequality on a distance, which is two inequalities and needs no variable for it."""
        if name not in _MIRRORED:
            return None
        for operator, (side, other) in ((name, operands), (_MIRRORED[name], operands[::-1])):
            if isinstance(side, Call) and side.operator in ("dist", "abs"):
                gap = self.form(
                    Call("sub", side.operands) if side.operator == "dist" else side.operands[0]
                )
                limit = self.form(other)
                cases = (self.compares(signed, operator, limit) for signed in (gap, times(gap, -1)))
                return all_of(cases) if operator in ("le", "lt") else any_of(cases)
        return None

    def _comparison(self, name: str, parts: list[Form]) -> Test:
        if name in ("in", "notin"):
            return self.meets(parts[0], Condition(name, tuple(parts[1:])))
        if len(parts) == 2:
            return self.compares(parts[0], name, parts[1])
        pairs = pairwise(parts) if name == "eq" else combinations(parts, 2)
        return all_of(self.compares(one, name, other) for one, other in pairs)

    def differ(self, one: Test, other: Test) -> Test:
        a, b = self.literal(one), self.literal(other)
        return all_of((any_of((a, b)), any_of((negated(a), negated(b)))))


_LOGIC: dict[str, Callable[[Expressions, list[Test]], Test]] = {
    "not": lambda _, parts: opposite(parts[0]),
    "and": lambda _, parts: all_of(parts),
    "or": lambda _, parts: any_of(parts),
    "imp": lambda _, parts: any_of((opposite(parts[0]), parts[1])),
    "xor": lambda model, parts: reduce(model.differ, parts),
    "iff": lambda model, parts: all_of(model.differ(a, opposite(b)) for a, b in pairwise(parts)),
}


def _rows(grids: list[Grid], chosen: Grid) -> IntArray:
    return np.column_stack(
        [grid.ravel()[places] for grid, places in zip(grids, chosen.nonzero(), strict=True)]
    )
