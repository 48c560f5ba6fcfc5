cimport cython

from solver.kernel.cp.atoms cimport floor_div, negated, value_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport holds, is_false, lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Linear(Propagator):
    cdef long[::1] bounds

    cdef int prepare(self, long c) except -1
    cdef inline long _least(self, long term) noexcept
    cdef bint notice(self, long start, long end) except -1
    cdef bint propagate(self, long c) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
    cdef inline long _need_term(self, long term, long bound, long excess) except? -1
    @cython.locals(is_like=bint)
    cdef long driver(self, long c, long y) except -2
    cdef inline long _room_for(self, long c, long one, long other) except? -1
