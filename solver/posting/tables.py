"""Posts tables, and variables whose values are few and far apart."""

import math
from collections.abc import Callable, Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.errors import Unsupported
from solver.kernel.cp.propagators.binary import Binary
from solver.kernel.cp.propagators.lookup import Lookup
from solver.kernel.cp.propagators.table import Table
from solver.model import STAR
from solver.model.integers import IntArray
from solver.posting.constraints import Constraints
from solver.posting.variables import LISTABLE, Listing, distinct, is_sparse

# The most cells in a matrix of bits, and words in a compact table.
MOST_BITS, MOST_WORDS = 2**26, 2**23
Poster = Callable[[Sequence[int]], None]


class Tables(Constraints):
    def __init__(self) -> None:
        super().__init__()
        self._posters: dict[Hashable, Poster] = {}
        self._lookups: dict[Hashable, tuple[Lookup, object]] = {}
        self._indices: dict[tuple[int, int], Listing] = {}
        self._bit_rows: list[NDArray[np.uint64]] = []
        self._bit_count = 0

    def give_values(self, x: int, values: IntArray) -> None:
        """To a variable that is new, and has the first and the last as its bounds."""
        if self.span(x) > len(values):
            self.values[x] = values
            if is_sparse(values):
                self.listings[x] = Listing(self.index_of(x, values), values)
            else:
                self.try_listing(x, self.span(x))

    def index_of(self, x: int, values: IntArray) -> int:
        """A listed variable that is the place of x's value among these, which x must have."""
        if (x, id(values)) not in self._indices:
            index = self.new_variable(0, len(values) - 1)
            self._indices[x, id(values)] = Listing(index, values)
            self.post_lookup(index, 0, values, x)
        return self._indices[x, id(values)].place

    def post_lookup(self, index: int, start: int, values: IntArray, y: int) -> None:
        """y is `values[index - start]`. The index must be narrow or listed, and differ from y."""
        self.confine(index, start, start + len(values) - 1)
        self.confine(y, int(values.min()), int(values.max()))
        self.try_listing(index, len(values))
        if (key := (start, id(values))) not in self._lookups:
            self._lookups[key] = (
                Lookup(self.schedule, start + np.arange(len(values)), values),
                values,
            )
        c = self.post(self._lookups[key][0], (index, y, self.store.reserve(2), 0), (index, y))
        self.hole_flags.append((y, c + 3))
        self.on_change(c, (index, y))

    def post_prepared(
        self, key: Hashable, scope: Sequence[int], prepare: Callable[[], Poster]
    ) -> None:
        """What is prepared for one scope serves every other with the same key and domains."""
        with self.as_declared(scope):
            key = (key, *map(self.domain_key, scope))
            if key not in self._posters:
                self._posters[key] = prepare()
        self._posters[key](scope)

    def can_tabulate(self, x: int) -> bool:
        return x in self.values or self.span(x) <= LISTABLE

    def column(self, x: int, entries: IntArray) -> IntArray | None:
        """The values whose places stand for x in a table with these entries; or None."""
        if x in self.listings:
            return self.listings[x].values
        values = self.values_of(x) if (entries == STAR).any() else distinct(entries)
        stands_for_itself = self.is_packable(x) and (x in self.listed or not is_sparse(values))
        return None if stands_for_itself else values

    def stand_in(self, x: int, column: IntArray | None, low: int, high: int) -> int:
        """The listed variable for a column, which has no entries beyond these."""
        own = x if column is None else self.index_of(x, column)
        self.confine(own, low, high)
        if not self.try_listing(own, self.span(own)):
            raise Unsupported("a table's values pass 2^34")
        return own

    def table_poster(self, scope: Sequence[int], rows: IntArray) -> Poster:
        """For allowed rows on distinct variables. One that has a star must be fit to tabulate."""
        rows = rows.astype(np.int64).reshape(-1, len(scope))
        for position, x in enumerate(scope):
            rows = rows[self.allows(x, rows[:, position]) | (rows[:, position] == STAR)]
        if not len(rows):
            return lambda _: self.add_clause([])
        columns, domains = [], []
        for x, entries in zip(scope, rows.T, strict=True):
            columns.append(column := self.column(x, entries))
            is_star = entries == STAR
            domain = self.values_of(x) if is_star.any() else distinct(entries)
            if column is not None:
                entries[~is_star], domain = (
                    column.searchsorted(entries[~is_star]),
                    column.searchsorted(domain),
                )
            domains.append(domain)
        post, ranges = self._propagated(rows, domains), [(int(d[0]), int(d[-1])) for d in domains]
        return lambda own: post(
            [self.stand_in(x, c, *r) for x, c, r in zip(own, columns, ranges, strict=True)]
        )

    def allows(self, x: int, entries: IntArray) -> NDArray[np.bool_]:
        low, high = self.bounds(x)
        is_within = (entries >= low) & (entries <= high)
        if (values := self.values.get(x)) is not None:
            is_within &= values.take(values.searchsorted(entries), mode="clip") == entries
        return is_within

    def _propagated(self, rows: IntArray, domains: list[IntArray]) -> Poster:
        spans = [int(domain[-1] - domain[0]) + 1 for domain in domains]
        has_stars = (rows == STAR).any(axis=0)
        if len(domains) == 2 and math.prod(spans) <= MOST_BITS:
            return self.matrix_poster(_matrix(rows, domains), domains[0][0], domains[1][0])
        if sum(map(len, domains)) * len(rows) > 64 * MOST_WORDS and not has_stars.any():
            return self._row_poster(np.unique(rows, axis=0))
        labels, labelled, first = [], np.empty_like(rows), len(domains) + 1
        for position, (domain, entries) in enumerate(zip(domains, rows.T, strict=True)):
            labels.append(own := np.full(spans[position], len(domains)))
            own[domain - domain[0]] = first + np.arange(len(domain))
            labelled[:, position] = np.where(
                entries == STAR, position, first + domain.searchsorted(entries)
            )
            first += len(domain)
        ranges = [(domain[0], domain[-1]) for domain in domains]
        table = Table(self.schedule, labelled, np.concatenate(labels), ranges, has_stars)

        def post(scope: Sequence[int]) -> None:
            self.on_change(
                self.post(table, (self.store.reserve(table.cell_count), *scope), scope), scope
            )

        return post

    def _row_poster(self, rows: IntArray) -> Poster:
        """With a variable for the row, which takes far less memory where domains are large."""
        columns = list(rows.T)

        def post(scope: Sequence[int]) -> None:
            row = self.new_variable(0, len(rows) - 1)
            for x, column in zip(scope, columns, strict=True):
                self.post_lookup(row, 0, column, x)

        return post

    def matrix_poster(
        self, allowed: NDArray[np.bool_], first_row: int, first_column: int
    ) -> Poster:
        """For two listed variables, within the ranges of its rows and its columns."""
        arcs = (
            self._arc(allowed, int(first_row), int(first_column)),
            self._arc(allowed.T, int(first_column), int(first_row)),
        )
        binary = self.shared(Binary)

        def post(scope: Sequence[int]) -> None:
            x, y = scope
            c = self.post(binary, (x, y, *arcs[0], y, x, *arcs[1]), scope)
            for source, place, (_, _, most_conflicts) in ((x, 0, arcs[0]), (y, 5, arcs[1])):
                if most_conflicts > 1:
                    self.on_change(c, [source], place)
                else:
                    self.on_fixed(c, source, place)

        return post

    def _arc(
        self, allowed: NDArray[np.bool_], first_row: int, first_column: int
    ) -> tuple[int, int, int]:
        (height, width), skipped = allowed.shape, first_column & 63
        length = (skipped + width + 63) >> 6
        padded = np.zeros((height, 64 * length), bool)
        padded[:, skipped : skipped + width] = allowed
        self._bit_rows.append(np.packbits(padded, bitorder="little").view("<u8"))
        origin = self._bit_count - first_row * length - (first_column >> 6)
        self._bit_count += height * length
        # Values with no support at all are gone after the first revision.
        supports = allowed.sum(axis=0)
        least = int(supports[supports > 0].min(initial=height))
        return origin, length, max(int(allowed.any(axis=1).sum()) - least, 0)

    def finish_tables(self) -> None:
        self.shared(Binary).lay_out(np.concatenate([*self._bit_rows, np.zeros(1, np.uint64)]))


def _matrix(rows: IntArray, domains: list[IntArray]) -> NDArray[np.bool_]:
    (one, other), (left, right) = rows.T, (domain - domain[0] for domain in domains)
    allowed = np.zeros((left[-1] + 1, right[-1] + 1), bool)
    a, b, any_a, any_b = one - domains[0][0], other - domains[1][0], one == STAR, other == STAR
    allowed[a[~any_a & ~any_b], b[~any_a & ~any_b]] = True
    if any_a.any() or any_b.any():
        allowed[np.ix_(left, right if (any_a & any_b).any() else b[any_a])] = True
        allowed[np.ix_(a[any_b & ~any_a], right)] = True
    return allowed
