"""y equals the variable at a row and a column of a matrix. A list is a matrix of one row."""

import cython
from numpy.typing import ArrayLike

from solver.kernel.arrays import longs
from solver.kernel.cp.propagators.propagator import Propagator
from solver.kernel.cp.schedule import Schedule

if not cython.compiled:
    from solver.kernel.cp.atoms import Word, value_in, view_in
    from solver.kernel.cp.reading import (
        contains,
        has_holes,
        is_fixed,
        lower,
        size_of,
        upper,
        word_of,
    )


class Element(Propagator):
    """One for each matrix. It is domain consistent on the indices, and on y where that matters.

    Arguments: the row and the column, y, the values of the first row and column, the places of the
    lowest and the highest cells when last looked for, 1 if y is listed and its holes matter,
    and each row's and column's latest support.
    A hint is 0 or 1 for an index, 2 for y, and 3 for the chosen cell.
    """

    def __init__(self, schedule: Schedule, cells: ArrayLike, height: int) -> None:
        Propagator.__init__(self, schedule)
        self.cells = longs(cells)
        self.height, self.width = height, len(self.cells) // height

    def _cell(self, c: int, axis: int, own: int, other: int) -> int:
        """By the values of the index on this axis, and of the other."""
        row, column = other if axis else own, own if axis else other
        return self.cells[(row - self.args[c + 3]) * self.width + column - self.args[c + 4]]

    def propagate(self, c: int) -> bool:
        store, row, column, y = self.store, self.args[c], self.args[c + 1], self.args[c + 2]
        if not (self._filter(c, 1) and (self.height == 1 or self._filter(c, 0))):
            return False
        if is_fixed(store, row) and is_fixed(store, column):
            return self._equate(self._cell(c, 0, lower(store, row), lower(store, column)), y)
        if not (self._bound(c, 0) and self._bound(c, 1)):
            return False
        if self.args[c + 7] and size_of(store, y) > 1:
            for index in range(lower(store, y) >> 6, (upper(store, y) >> 6) + 1):
                if not store.remove_word(y, index, self._unsupported(c, index), 2):
                    return False
        return True

    def _filter(self, c: int, axis: int) -> bool:
        store, index, other, y = (
            self.store,
            self.args[c + axis],
            self.args[c + 1 - axis],
            self.args[c + 2],
        )
        residues, own = c + 8 + axis * self.height - self.args[c + 3 + axis], lower(store, index)
        store.work += size_of(store, index)
        while own <= upper(store, index):
            support = self.args[residues + own]
            if not (
                contains(store, other, support)
                and self._meets(self._cell(c, axis, own, support), y)
            ):
                support = lower(store, other)
                while support <= upper(store, other) and not self._meets(
                    self._cell(c, axis, own, support), y
                ):
                    support = store.next_value(other, support + 1)
                    store.work += 1
                if support <= upper(store, other):
                    self.args[residues + own] = support
                elif not store.remove(index, own, axis):
                    return False
            own = store.next_value(index, own + 1)
        return True

    def _meets(self, x: int, y: int) -> bool:
        if is_fixed(self.store, x):
            return contains(self.store, y, lower(self.store, x))
        if is_fixed(self.store, y):
            return contains(self.store, x, lower(self.store, y))
        return self.store.meet(x, y, 0)

    def _bound(self, c: int, side: int) -> bool:
        store, row, column, y = self.store, self.args[c], self.args[c + 1], self.args[c + 2] ^ side
        place = self.args[c + 5 + side]
        if (
            lower(store, self.cells[place] ^ side) <= lower(store, y)
            and contains(store, row, place // self.width + self.args[c + 3])
            and contains(store, column, place % self.width + self.args[c + 4])
        ):
            return True
        least, a = upper(store, y) + 1, lower(store, row)
        while a <= upper(store, row) and least > lower(store, y):
            b = lower(store, column)
            store.work += size_of(store, column)
            while b <= upper(store, column):
                place = (a - self.args[c + 3]) * self.width + b - self.args[c + 4]
                if lower(store, self.cells[place] ^ side) < least:
                    least, self.args[c + 5 + side] = lower(store, self.cells[place] ^ side), place
                b = store.next_value(column, b + 1)
            a = store.next_value(row, a + 1)
        return store.at_least(y, least, 2)

    def _unsupported(self, c: int, index: int) -> Word:
        store, row, column = self.store, self.args[c], self.args[c + 1]
        missing: Word = word_of(store, self.args[c + 2], index)
        a = lower(store, row)
        while missing and a <= upper(store, row):
            b = lower(store, column)
            while missing and b <= upper(store, column):
                missing &= ~store.word_at(self._cell(c, 0, a, b), index)
                b = store.next_value(column, b + 1)
                store.work += 1
            a = store.next_value(row, a + 1)
        return missing

    def _equate(self, x: int, y: int) -> bool:
        return self._follow(y, x, 2) and self._follow(x, y, 3)

    def _follow(self, x: int, y: int, hint: int) -> bool:
        store = self.store
        if not (
            store.at_least(x, lower(store, y), hint) and store.at_most(x, upper(store, y), hint)
        ):
            return False
        if has_holes(store, x) and has_holes(store, y):
            for index in range(lower(store, x) >> 6, (upper(store, x) >> 6) + 1):
                if not store.remove_word(x, index, ~store.word_at(y, index), hint):
                    return False
        return True

    def explain(self, c: int, hint: int, packed: int) -> None:
        journal, row, column = self.journal, self.args[c], self.args[c + 1]
        if hint < 2:
            self._explain_index(c, hint, value_in(packed))
        elif journal.was_fixed(row) and journal.was_fixed(column):
            journal.need_value(row)
            journal.need_value(column)
            cell = self._cell(c, 0, lower(self.store, row), lower(self.store, column))
            self._need_alike(cell if hint == 2 else self.args[c + 2], packed)
        else:
            self._explain_result(c, packed)

    def _explain_index(self, c: int, axis: int, own: int) -> None:
        journal, other, y = self.journal, self.args[c + 1 - axis], self.args[c + 2]
        if journal.was_fixed(other):
            journal.need_value(other)
            journal.need_apart(self._cell(c, axis, own, lower(self.store, other)), y, 0)
        else:
            first = self.args[c + 4 - axis]
            for support in range(first, first + (self.height if axis else self.width)):
                if journal.contained(other, support):
                    journal.need_apart(self._cell(c, axis, own, support), y, 0)
                else:
                    journal.need_without(other, support)

    def _explain_result(self, c: int, packed: int) -> None:
        journal, row, column = self.journal, self.args[c], self.args[c + 1]
        self.store.work += len(self.cells)
        for a in range(self.args[c + 3], self.args[c + 3] + self.height):
            has_row = journal.contained(row, a)
            for b in range(self.args[c + 4], self.args[c + 4] + self.width):
                cell = self._cell(c, 0, a, b)
                if self._is_alike_at_root(cell, packed):
                    continue
                if not has_row:
                    journal.need_without(row, a)
                    break
                if journal.contained(column, b):
                    self._need_alike(cell, packed)
                else:
                    journal.need_without(column, b)

    def _is_alike_at_root(self, x: int, packed: int) -> bool:
        if packed & 1:
            return not self.journal.contained_at_root(x, value_in(packed))
        return self.store.root_low[x ^ (view_in(packed) & 1)] >= value_in(packed)

    def _need_alike(self, x: int, packed: int) -> None:
        """What the atom says of its own variable, of this one."""
        if packed & 1:
            self.journal.need_without(x, value_in(packed))
        else:
            self.journal.need_at_least(x ^ (view_in(packed) & 1), value_in(packed))
