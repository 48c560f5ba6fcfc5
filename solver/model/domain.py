"""The values a variable may take."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver.errors import ModelError, Unsupported
from solver.model.integers import IntArray, integer_array

MAX_DOMAIN_SIZE = 10_000_000


class Domain:
    """Whole numbers in ascending order. With `symbols`, value v is shown as `symbols[v]`."""

    def __init__(self, values: Iterable[int] | IntArray, symbols: Sequence[str] = ()) -> None:
        # With any other step, NumPy finds the length in floats and may lose the last value.
        if isinstance(values, range) and values.step == 1 and not values[MAX_DOMAIN_SIZE:]:
            values = np.arange(values.start, values.stop)
        listed = values if isinstance(values, np.ndarray | range) else list(values)
        if len(listed[MAX_DOMAIN_SIZE : MAX_DOMAIN_SIZE + 1]):
            raise Unsupported(f"a domain may have at most {MAX_DOMAIN_SIZE:,} values")
        array = integer_array(listed, "a domain's values")
        if array.ndim != 1:
            raise ModelError("a domain must be a flat list of whole numbers")
        if not (array[1:] > array[:-1]).all():
            array = integer_array(np.unique(array), "a domain's values")
        self.values = array
        self.symbols = tuple(symbols)
        self.low, self.high = (int(array[0]), int(array[-1])) if len(array) else (0, 0)
        self.reach = max(-self.low, self.high)
        if self.symbols and (self.low < 0 or self.high >= len(self.symbols)):
            raise ModelError("every value of a domain with symbols must have a symbol")

    def __len__(self) -> int:
        return len(self.values)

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
