from solver.kernel.cp.atoms cimport value_in, view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Boxes(Propagator):
    cdef long[::1] sides
    cdef long ways, before, after
    cdef readonly long length

    cdef bint propagate(self, long c) except -1
    cdef bint notice(self, long start, long end) except -1
    cdef inline void _choose(self, long one, long other, long way) noexcept
    cdef inline bint _separate_from_all(self, long one) except -1
    cdef inline bint _separate(self, long one, long other) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
