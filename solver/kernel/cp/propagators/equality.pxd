cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.cp.atoms cimport negated, value_in, view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport holds, is_false, is_fixed, lower, upper, word_of
from solver.kernel.cp.schedule cimport Schedule

cdef class Equal(Propagator):
    cdef bint propagate(self, long c) except -1
    @cython.locals(gone=uint64_t)
    cdef inline bint _follow(self, long x, long y, long gap, long hint) except -1
    cdef int explain(self, long c, long hint, long packed) except -1

cdef class Unequal(Propagator):
    cdef bint propagate(self, long c) except -1
    cdef int explain(self, long c, long hint, long packed) except -1

cdef class ListsDiffer(Propagator):
    cdef bint propagate(self, long c) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
