"""Posts a comparison of a sum, under a condition, with the cheapest propagator that fits."""

from functools import partial

import numpy as np

from solver.kernel.cp.atoms import TRUE, negated, view_in
from solver.kernel.cp.propagators.arithmetic import Addition
from solver.kernel.cp.propagators.edges import Edges
from solver.kernel.cp.propagators.equality import Equal, Unequal
from solver.kernel.cp.propagators.linear import Linear
from solver.model.forms import Form
from solver.posting.comparing import Comparing
from solver.posting.tables import Poster
from solver.posting.tests import Comparison
from solver.posting.variables import NARROW

Terms = tuple[tuple[int, int], ...]
# An equation on three variables that have holes is a table, if it has at most this many rows. One
# with coefficients may have more: it is usually a place in a matrix, of which bounds say little.
MOST_ROWS, MOST_SCALED_ROWS = 512, 2**14


class Sums(Comparing):
    def __init__(self) -> None:
        super().__init__()
        # For each view, those that are surely no smaller, and by how much at least.
        self.above: dict[int, list[tuple[int, int]]] = {}
        self.equations: list[Terms] = []
        # Triples of x, y and a gap, where y is not x plus the gap.
        self.unequal_pairs: list[tuple[int, int, int]] = []

    def post_edge(self, x: int, y: int, gap: int, condition: int) -> None:
        """If the condition holds, view y is at least view x plus the gap."""
        c = self.post(self.shared(Edges), (x, y, gap, condition), (x, y, view_in(condition)))
        self.on_rise(c, x)
        self.on_rise(c, y ^ 1, 1)
        self.on_true(c, condition, 2)
        if condition == TRUE and gap >= 0:
            self.above.setdefault(x, []).append((y, gap))
            self.above.setdefault(y ^ 1, []).append((x ^ 1, gap))

    def post_at_most(self, terms: Terms, limit: int, condition: int) -> None:
        if len(terms) <= 2 and all(abs(a) == 1 and not x & 1 for x, a in terms):
            x, y, *_ = (*(x + (a < 0) for x, a in terms), 1)
            if len(terms) == 1 and condition == TRUE:
                self.raise_to(x ^ 1, -limit)
            else:
                self.post_edge(x, y ^ 1, -limit, condition)
        elif (least := self.extent(terms))[1] > limit:
            if least[0] > limit:
                self.add_clause([negated(condition)])
            else:
                self._post_linear(terms, limit, condition)

    def _post_linear(self, terms: Terms, limit: int, condition: int) -> None:
        rows, low = [], self.low
        for x, a in terms:
            if x & 1:
                limit -= min(a, 0)
                rows.append((abs(a), x if a > 0 else x ^ 2, abs(a), -abs(a)))
            elif most := -abs(a) * (low[x] + low[x + 1]):
                rows.append((most, x + (a < 0), abs(a), most))
            else:
                limit -= a * low[x]
        rows.sort(key=lambda row: -row[0])
        args = [condition, limit, self.store.reserve(2), 4 + 3 * len(rows)]
        args += (cell for row in rows for cell in row[1:])
        views = (view_in(x) if most < 0 else x for _, x, _, most in rows)
        c = self.post(self.shared(Linear), args, (view_in(condition), *views))
        self.on_true(c, condition)
        for _, x, a, most in rows:
            (self.on_true if most < 0 else self.on_rise)(c, x, a)

    def post_equal(self, terms: Terms, value: int, condition: int) -> None:
        if (
            len(terms) == 3
            and condition == TRUE
            and all(abs(a) == 1 and not x & 1 for x, a in terms)
        ):
            views = [x + (a < 0) for x, a in terms]
            self.on_bounds(self.post(self.shared(Addition), (*views, value), views), views)
        else:
            self.post_at_most(terms, value, condition)
            self.post_at_most(tuple((x, -a) for x, a in terms), -value, condition)
        if condition == TRUE:
            self.equations.append(terms)
        if len(terms) > 3 or any(x & 1 for x, _ in terms):
            return
        if [a for _, a in terms] == [1, -1]:
            self.deferred.append(
                partial(self._share_holes, terms[0][0], terms[1][0], -value, condition)
            )
        elif condition == TRUE:
            self.deferred.append(partial(self._tabulate_equation, terms, value))

    def _share_holes(self, x: int, y: int, gap: int, condition: int) -> None:
        widest = NARROW if x in self.listed or y in self.listed else 128 * (condition != TRUE)
        if (
            2 < max(self.span(x), self.span(y)) <= widest
            and self.try_listing(x)
            and self.try_listing(y)
        ):
            c = self.post(self.shared(Equal), (x, y, gap, condition), (x, y, view_in(condition)))
            self.on_change(c, (x, y))
            self.on_true(c, condition)

    def _tabulate_equation(self, terms: Terms, value: int) -> None:
        """The variable with the most values follows from the others."""
        *free, (last, factor) = sorted(terms, key=lambda term: self.span(term[0]))
        scope = [*(x for x, _ in free), last]
        sizes = [self.span(x) for x, _ in free]
        most = MOST_ROWS if all(abs(a) == 1 for _, a in terms) else MOST_SCALED_ROWS
        if sum(x in self.listed for x in scope) < len(scope) or np.prod(sizes, dtype=float) > most:
            return

        def prepare() -> Poster:
            grids = np.meshgrid(*map(self.values_of, scope[:-1]), indexing="ij")
            rest = value - sum(a * grid for (_, a), grid in zip(free, grids, strict=True))
            rows = np.stack([*grids, rest // factor], axis=-1)[rest % factor == 0]
            return self.table_poster(scope, rows)

        self.post_prepared((tuple(a for _, a in free), factor, value), scope, prepare)

    def post_unequal(self, test: Comparison, condition: int) -> None:
        """Its terms are all variables."""
        if condition == TRUE and [a for _, a in test.terms] == [1, -1]:
            self.unequal_pairs.append((test.terms[0][0], test.terms[1][0], -test.limit))
            return
        variables = [x for x, _ in test.terms]
        args = (
            condition,
            test.limit,
            3 + 2 * len(variables),
            *(n for term in test.terms for n in term),
        )
        c = self.post(self.shared(Unequal), args, (view_in(condition), *variables))
        self.on_true(c, condition)
        for x in variables:
            if self.span(x) > 2 and len(variables) <= 3:
                self.try_listing(x, 128)
            self.on_fixed(c, x)

    def least_of(self, form: Form) -> int:
        """A lower bound, which for a difference also draws on the edges so far."""
        terms, constant = self.open_terms(form)
        least = self.extent(terms)[0]
        if (
            len(terms) == 2
            and {terms[0][1], terms[1][1]} == {-1, 1}
            and not (terms[0][0] | terms[1][0]) & 1
        ):
            small, large = (x for x, _ in sorted(terms, key=lambda term: term[1]))
            least = max(least, self._gaps_above(small).get(large, least))
        return least + constant

    def _gaps_above(self, x: int) -> dict[int, int]:
        gaps, frontier = {x: 0}, [x]
        for place, y in enumerate(frontier):
            for z, gap in self.above.get(y, ())[:30] if place < 60 else ():
                if gaps[y] + gap > gaps.get(z, -1):
                    gaps[z] = gaps[y] + gap
                    frontier.append(z)
        return gaps

    def is_surely_ordered(self, form: Form) -> bool:
        return self.least_of(form) >= 0
