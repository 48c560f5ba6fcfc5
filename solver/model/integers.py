"""Arrays of whole numbers, as the model holds them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.errors import ModelError, Unsupported

IntArray = NDArray[np.signedinteger[Any]]

# Leaves room to add or subtract a few values in the kernel's 64 bits.
LARGEST_VALUE = 2**60


def whole_numbers(data: Iterable[Any], what: str) -> tuple[int, ...]:
    """For a short list, where an array would cost more than the rest of the work."""
    listed = tuple(data)
    if all(type(number) is int and abs(number) <= LARGEST_VALUE for number in listed):
        return listed
    return tuple(map(int, integer_array(listed, what)))


def integer_array(data: Any, what: str) -> IntArray:
    """`data`, read-only and in the narrowest type that holds it."""
    try:
        array = np.asarray(data)
    except ValueError:
        raise ModelError(f"{what} must all have the same length") from None
    if array.size and array.dtype.kind not in "iub":
        raise Unsupported(f"{what} must be whole numbers within ±2^60")
    reach = max(-int(array.min()), int(array.max())) if array.size else 0
    if reach > LARGEST_VALUE:
        raise Unsupported(f"{what} must be whole numbers within ±2^60")
    # An array that is already in this form is kept, so that relations can share it.
    is_frozen = not array.flags.writeable and array.flags.owndata
    narrow = array.astype(np.min_scalar_type(-reach - 1), order="C", copy=not is_frozen)
    narrow.flags.writeable = False
    return narrow
