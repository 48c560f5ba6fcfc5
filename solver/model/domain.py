"""The values a variable may take."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from solver.errors import ModelError, Unsupported
from solver.model.integers import IntArray, integer_array

MAX_DOMAIN_SIZE = 10_000_000
# Ranges with more values than this are kept as their bounds.
WIDE = 2**16


class Domain:
    """Whole numbers in ascending order. With `symbols`, value v is shown as `symbols[v]`."""

    # Whether it is kept as its ranges, and never listed.
    is_wide = False

    def __new__(
        cls, values: Iterable[int] | IntArray = (), symbols: Sequence[str] = ()
    ) -> "Domain":
        is_long = isinstance(values, range) and values.step == 1 and values[MAX_DOMAIN_SIZE:]
        return super().__new__(WideDomain if is_long else cls)

    def __init__(self, values: Iterable[int] | IntArray, symbols: Sequence[str] = ()) -> None:
        # With any other step, NumPy finds the length in floats and may lose the last value.
        if isinstance(values, range) and values.step == 1:
            integer_array([values.start, values.stop - 1], "a domain's values")
            values = np.arange(values.start, values.stop)
        listed = values if isinstance(values, np.ndarray | range) else list(values)
        if len(listed[MAX_DOMAIN_SIZE : MAX_DOMAIN_SIZE + 1]):
            raise Unsupported(f"a domain may list at most {MAX_DOMAIN_SIZE:,} values")
        array = integer_array(listed, "a domain's values")
        if array.ndim != 1:
            raise ModelError("a domain must be a flat list of whole numbers")
        if not (array[1:] > array[:-1]).all():
            array = integer_array(np.unique(array), "a domain's values")
        self._values, self._size, self.symbols = array, len(array), tuple(symbols)
        self.low, self.high = (int(array[0]), int(array[-1])) if len(array) else (0, 0)
        self.reach = max(-self.low, self.high)
        if self.symbols and (self.low < 0 or self.high >= len(self.symbols)):
            raise ModelError("every value of a domain with symbols must have a symbol")

    @staticmethod
    def of_ranges(ranges: Iterable[Sequence[int]]) -> "Domain":
        """Each range includes both of its ends."""
        merged: list[tuple[int, int]] = []
        for low, high in sorted(map(tuple, ranges)):
            if merged and low <= merged[-1][1] + 1:
                low, high = merged[-1][0], max(high, merged.pop()[1])
            merged.append((low, high))
        size = sum(high - low + 1 for low, high in merged)
        if size > max(WIDE, 16 * len(merged)):
            return WideDomain(range(1)).having(merged)
        return Domain([value for low, high in merged for value in range(low, high + 1)])

    @property
    def values(self) -> IntArray:
        return self._values

    @cached_property
    def ranges(self) -> list[tuple[int, int]]:
        wide = self.values.astype(np.int64)
        breaks = np.flatnonzero(np.diff(wide) != 1)
        ends = (wide[np.append(0, breaks + 1)], wide[np.append(breaks, -1)]) if len(wide) else ()
        return list(zip(*(end.tolist() for end in ends), strict=True))

    def content(self) -> object:
        """Equal for equal domains."""
        return self.values.dtype.str, self.values.tobytes(), self.symbols

    def __len__(self) -> int:
        return self._size

    def __contains__(self, value: int) -> bool:
        is_within = len(self) > 0 and self.low <= value <= self.high
        return is_within and bool(self.values[self.values.searchsorted(value)] == value)

    def show(self, value: int) -> int | str:
        return self.symbols[value] if self.symbols else value

    def indices_of(self, values: IntArray) -> IntArray:
        """Where each of `values` stands in this domain, or -1 if it is not there."""
        wide = values.astype(np.int64)
        if not len(self):
            return np.full_like(wide, -1)
        if self.high - self.low + 1 == len(self):
            return np.where((wide >= self.low) & (wide <= self.high), wide - self.low, -1)
        places = np.minimum(np.searchsorted(self.values, wide), len(self) - 1)
        return np.where(self.values[places] == wide, places, -1)


class WideDomain(Domain):
    """Made by Domain, for a range that is too long to list, and by `Domain.of_ranges`."""

    is_wide = True

    def __init__(self, values: range, symbols: Sequence[str] = ()) -> None:
        if symbols:
            raise ModelError("every value of a domain with symbols must have a symbol")
        self.having([(values.start, values.stop - 1)])

    def having(self, ranges: list[tuple[int, int]]) -> "WideDomain":
        self.ranges, self.low, self.high, self.symbols = ranges, ranges[0][0], ranges[-1][1], ()
        integer_array([self.low, self.high], "a domain's values")
        self._size = sum(high - low + 1 for low, high in ranges)
        self.reach = max(-self.low, self.high)
        return self

    @property
    def values(self) -> IntArray:
        if len(self) > MAX_DOMAIN_SIZE:
            raise Unsupported(f"this needs a domain of at most {MAX_DOMAIN_SIZE:,} values")
        return np.concatenate([np.arange(low, high + 1) for low, high in self.ranges])

    def content(self) -> object:
        return tuple(self.ranges)

    def __contains__(self, value: int) -> bool:
        place = bisect_right(self.ranges, value, key=lambda span: span[0])
        return place > 0 and value <= self.ranges[place - 1][1]
