from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit
from solver.kernel.cp.atoms cimport value_in, view_in
from solver.kernel.cp.domains cimport Domains

cdef inline long lower(Domains domains, long x) noexcept:
    return domains.low[x]

cdef inline long upper(Domains domains, long x) noexcept:
    return -domains.low[x ^ 1]

cdef inline bint is_fixed(Domains domains, long x) noexcept:
    return domains.low[x] + domains.low[x ^ 1] == 0

cdef inline long size_of(Domains domains, long x) noexcept:
    return domains.numbers[x >> 1]

cdef inline bint has_holes(Domains domains, long x) noexcept:
    return domains.is_listed[x >> 1] != 0

cdef inline uint64_t word_of(Domains domains, long x, long index) noexcept:
    return domains.cells[domains.origin[x >> 1] + index]

cdef inline bint contains(Domains domains, long x, long value) noexcept:
    if value < lower(domains, x) or value > upper(domains, x):
        return False
    return not has_holes(domains, x) or word_of(domains, x, value >> 6) & bit(value) != 0

cdef inline bint holds(Domains domains, long packed) noexcept:
    cdef long x = view_in(packed), value = value_in(packed)
    if not packed & 1:
        return domains.low[x] >= value
    if packed & 2:
        return not word_of(domains, x, value >> 6) & bit(value)
    return domains.low[x] == value and domains.low[x + 1] == -value

cdef inline bint is_false(Domains domains, long packed) noexcept:
    if packed & 1:
        return holds(domains, packed ^ 2)
    return upper(domains, view_in(packed)) < value_in(packed)
