"""A problem as it is posted, and the rule that posts each kind of constraint."""

import math
from collections.abc import Hashable, Sequence
from functools import singledispatch
from itertools import product

import numpy as np

from solver.kernel.cp.propagators.checked import Checked
from solver.model import STAR, Relation
from solver.model.forms import Form
from solver.model.integers import IntArray
from solver.model.whole import Global
from solver.posting.comparing import single
from solver.posting.expressions import Expressions
from solver.posting.tables import Poster
from solver.posting.tests import Test, all_of, any_of, opposite

# The most combinations that are tried on a definition, and that stand in for a table of conflicts.
MOST_DEFINED, MOST_COMPLEMENTED = 2500, 2**20
# The most bits in a compact table with stars.
MOST_STARRED = 2**30


class Model(Expressions):
    # The global constraint that is being posted, with its terms as they were stated.
    relation: Relation

    def __init__(self) -> None:
        super().__init__()
        # For each successor, the value that leaves its node out of the circuit.
        self.idle_values: dict[int, int] = {}
        self.order_count = 0
        # Pairs of an index and the variable whose value it looks up among constants.
        self.selectors: list[tuple[int, int]] = []
        # By the variables of some items: how many bins they need at least, and how many they use.
        self.bins_needed: dict[tuple[int, ...], int] = {}
        self.bins_used: dict[tuple[int, ...], Form] = {}
        # What is built once for many constraints, by a key of its user's choosing.
        self.built: dict[Hashable, object] = {}

    def post_table(
        self, key: Hashable, scope: Sequence[int], rows: IntArray, allowed: bool
    ) -> None:
        """The variables are distinct, and the rows may have stars."""
        self.post_prepared((key, allowed), scope, lambda: self._table_poster(scope, rows, allowed))

    def _table_poster(self, scope: Sequence[int], rows: IntArray, allowed: bool) -> Poster:
        rows = rows.astype(np.int64).reshape(len(rows), len(scope))
        stars = (rows == STAR).any(axis=0)
        labels = sum(
            self.size(x) if has else min(self.size(x), len(rows))
            for x, has in zip(scope, stars, strict=True)
        )
        is_too_large = stars.any() and len(scope) > 2 and labels * len(rows) > MOST_STARRED
        if (
            allowed
            and scope
            and not is_too_large
            and all(self.can_tabulate(x) for x, has in zip(scope, stars, strict=True) if has)
        ):
            return self.table_poster(scope, rows)
        combinations = math.prod(map(self.size, scope))
        most = MOST_COMPLEMENTED if len(scope) == 2 else min(MOST_COMPLEMENTED, 8 * len(rows))
        if not allowed and scope and not stars.any() and combinations <= most:
            return self.table_poster(scope, self._complement(scope, rows))
        listed = rows.tolist()

        def post(own: Sequence[int]) -> None:
            matches = any_of(self._matches(own, row) for row in listed)
            self.require(matches if allowed else opposite(matches))

        return post

    def _matches(self, scope: Sequence[int], row: list[int]) -> Test:
        return all_of(self.has_value(x, v) for x, v in zip(scope, row, strict=True) if v != STAR)

    def _complement(self, scope: Sequence[int], rows: IntArray) -> IntArray:
        domains = list(map(self.values_of, scope))
        for position, x in enumerate(scope):
            rows = rows[self.allows(x, rows[:, position])]
        is_allowed = np.ones(list(map(len, domains)), bool)
        is_allowed[tuple(map(np.searchsorted, domains, rows.T))] = False
        return np.column_stack(list(map(np.take, domains, is_allowed.nonzero())))

    def by_definition(self, relation: Relation) -> None:
        """On the current scope."""
        scope = self.scope
        if not scope or math.prod(map(self.size, scope)) <= MOST_DEFINED:
            self.post_prepared(relation, scope, lambda: self._defined_poster(relation, scope))
            return
        c = self.post(Checked(self.schedule, scope, relation.holds), (), scope)
        for x in scope:
            self.try_listing(x)
            self.on_fixed(c, x)

    def _defined_poster(self, relation: Relation, scope: Sequence[int]) -> Poster:
        tuples = product(*(self.values_of(x).tolist() for x in scope))
        rows = [row for row in tuples if relation.holds(row)]
        return self._table_poster(scope, np.array(rows, np.int64), allowed=True)

    def forms(self) -> list[Form]:
        return list(map(single, self.scope))


@singledispatch
def post(relation: Relation, model: Model) -> None:
    """On `model.scope`. A kind with no rule of its own is checked by its definition."""
    model.by_definition(relation)


@singledispatch
def post_whole(relation: Global, model: Model) -> None:
    """Its terms are forms."""
    model.by_definition(model.relation)


@post.register
def _whole(relation: Global, model: Model) -> None:
    # Most small problems have none, and start sooner without these.
    import solver.posting.kinds  # noqa: F401

    model.relation = relation
    post_whole(relation.mapped(model.term), model)
