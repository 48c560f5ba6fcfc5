cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit, count, from_bit, highest, lowest
from solver.kernel.meter cimport Meter
from solver.kernel.network cimport Network

@cython.final
cdef class State:
    cdef readonly Network network
    cdef public Meter meter
    cdef readonly long depth, cell_count
    cdef readonly uint64_t[::1] cells
    cdef readonly long[::1] sizes, levels, values, path, domain_start
    cdef int[::1] halves
    cdef uint64_t[::1] trail
    cdef long[::1] marks
    cdef long top, capacity

    cpdef long reserve(self, long cells) except -1
    cpdef long reserve_copy(self, long variable) except -1
    cdef int set(self, long cell, uint64_t content) except -1
    cdef int make_room(self, long entries) except -1
    cdef int _grow_trail(self) except -1
    cdef bint contains(self, long variable, long value) noexcept
    cpdef long next_value(self, long variable, long start) noexcept
    cdef long last_value(self, long variable) noexcept
    cdef long nth_value(self, long variable, long rank) noexcept
    cdef long value_of(self, long variable) noexcept
    cdef int keep(self, long variable, long cell, uint64_t mask) except -1
    cdef int remove(self, long variable, long value) except -1
    cdef int keep_range(self, long variable, long start, long end) except -1
    cdef int clear(self, long variable) except -1
    cdef int assign(self, long variable, long value) except -1
    cdef void undo(self) noexcept
    cdef int open_level(self) except -1
    cdef void retract(self) noexcept
