"""Relations given as a list of tuples."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np

from solver.errors import ModelError
from solver.model.domain import Domain
from solver.model.integers import IntArray, integer_array
from solver.model.relations import Arrays, Relation


class Table(Relation):
    """The tuples allowed or, with `allowed=False`, forbidden. Rows are kept sorted and distinct."""

    kind = "table"

    def __init__(self, rows: Iterable[Sequence[int]] | IntArray, allowed: bool = True) -> None:
        array = integer_array(rows if isinstance(rows, np.ndarray) else list(rows), "table rows")
        if not len(array):
            array = array.reshape(0, 0)
        if array.ndim != 2:
            raise ModelError("each row of a table must be a tuple of whole numbers")
        self.rows = array if _strictly_ascending(array) else _sorted_distinct(array)
        self.allowed = bool(allowed)

    def stored(self, arrays: Arrays) -> list[Any]:
        return [arrays(self.rows), self.allowed]

    @classmethod
    def restored(cls, stored: list[Any], arrays: Arrays) -> Self:
        return cls(arrays(stored[0]), stored[1])

    def holds(self, values: Sequence[int]) -> bool:
        listed = len(self.rows) and (self.rows == np.array(values, np.int64)).all(axis=1).any()
        return bool(listed) == self.allowed

    def validate(self, domains: Sequence[Domain]) -> None:
        count, width = self.rows.shape
        if count and width != len(domains):
            raise ModelError(f"rows of {width} values do not fit {len(domains)} variables")

    def rows_within(self, domains: Sequence[Domain]) -> tuple[IntArray, IntArray]:
        """The numbers of the rows that lie within `domains`, and those rows as value indices."""
        indices = np.empty((len(self.rows), len(domains)), np.int32)
        for position, domain in enumerate(domains if len(self.rows) else ()):
            indices[:, position] = domain.indices_of(self.rows[:, position])
        numbers = np.flatnonzero((indices >= 0).all(axis=1))
        return numbers, indices if len(numbers) == len(indices) else indices[numbers]


def _strictly_ascending(rows: IntArray) -> bool:
    undecided = np.ones(max(len(rows) - 1, 0), bool)
    for column in rows.T:
        if (undecided & (column[1:] < column[:-1])).any():
            return False
        undecided &= column[1:] == column[:-1]
    return not undecided.any()


def _sorted_distinct(rows: IntArray) -> IntArray:
    if rows.shape[1]:
        rows = rows[np.lexsort(rows.T[::-1])]
    is_new = np.concatenate(([True], (rows[1:] != rows[:-1]).any(axis=1)))
    return integer_array(rows[is_new], "table rows")
