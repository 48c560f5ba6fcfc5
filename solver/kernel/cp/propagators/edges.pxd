cimport cython

from solver.kernel.cp.atoms cimport TRUE, negated, value_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport holds, is_false, lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Edges(Propagator):
    cdef long[::1] certain, waiting, first_out, ready, next_out
    cdef long certain_count
    cdef readonly long[::1] order

    cdef int prepare(self, long c) except -1
    cdef bint sweep(self) except -1
    @cython.locals(height=long)
    cdef inline long _sort(self, long views) noexcept
    cdef bint propagate(self, long c) except -1
    cdef bint notice(self, long start, long end) except -1
    cdef inline bint _revise(self, long c) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
    cdef long driver(self, long c, long y) except -2
