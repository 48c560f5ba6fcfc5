cimport cython

from solver.kernel.cp.atoms cimport view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.propagators.sorting cimport Ranking
from solver.kernel.cp.reading cimport lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Hall(Propagator):
    cdef readonly long length
    cdef readonly long[::1] variables, ends
    cdef long[::1] offsets, firsts, cuts, room, onward, full_from, outside, hall_starts
    cdef Ranking by_start, by_end
    cdef long cut_count

    cdef bint propagate(self, long c) except -1
    @cython.locals(is_start=bint)
    cdef inline void _cut(self) noexcept
    cdef inline long _start_of(self, long segment, long side) noexcept
    cdef inline bint _sweep(self, long side) except -1
    cdef inline long _find_room(self, long segment) noexcept
    cdef inline void _mark_interval(self, long first, long end) noexcept
    cdef inline bint _push(self, long term, long first, long side) except -1
    cdef inline long _note(self, long first, long end, long side, long term) except? -1
    cdef int explain(self, long c, long hint, long packed) except -1
