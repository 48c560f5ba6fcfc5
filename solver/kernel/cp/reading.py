"""Python twins of reading.pxd, whose functions C inlines into every propagator.

Bounds are read from any view; values only from a variable's own, which is even.
"""

from solver.kernel.bits import bit
from solver.kernel.cp.atoms import Word, value_in, view_in
from solver.kernel.cp.domains import Domains


def lower(domains: Domains, x: int) -> int:
    return domains.low[x]


def upper(domains: Domains, x: int) -> int:
    return -domains.low[x ^ 1]


def is_fixed(domains: Domains, x: int) -> bool:
    return domains.low[x] + domains.low[x ^ 1] == 0


def size_of(domains: Domains, x: int) -> int:
    return domains.numbers[x >> 1]


def has_holes(domains: Domains, x: int) -> bool:
    """Whether it can have any."""
    return domains.is_listed[x >> 1] != 0


def word_of(domains: Domains, x: int, index: int) -> Word:
    """The values from 64 times the index, which must be within the first bounds."""
    return domains.cells[domains.origin[x >> 1] + index]


def contains(domains: Domains, x: int, value: int) -> bool:
    if value < lower(domains, x) or value > upper(domains, x):
        return False
    return not has_holes(domains, x) or word_of(domains, x, value >> 6) & bit(value) != 0


def holds(domains: Domains, packed: int) -> bool:
    x, value = view_in(packed), value_in(packed)
    if not packed & 1:
        return domains.low[x] >= value
    if packed & 2:
        return not word_of(domains, x, value >> 6) & bit(value)
    return domains.low[x] == value and domains.low[x + 1] == -value


def is_false(domains: Domains, packed: int) -> bool:
    if packed & 1:
        return holds(domains, packed ^ 2)
    return upper(domains, view_in(packed)) < value_in(packed)
