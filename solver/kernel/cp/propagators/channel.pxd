cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport lowest
from solver.kernel.cp.atoms cimport atom, value_in, view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport is_fixed, lower
from solver.kernel.cp.schedule cimport Schedule

cdef class Channel(Propagator):
    cdef readonly long[::1] variables
    cdef readonly long length, start, others_start
    cdef bint is_onto
    cdef long width, cell

    cdef int prepare(self, long c) except -1
    cdef bint propagate(self, long c) except -1
    cdef bint notice(self, long start, long end) except -1
    @cython.locals(is_term=bint, gone=uint64_t)
    cdef inline bint _follow(self, long place) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
