cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit, from_bit, lowest
from solver.kernel.cp.atoms cimport view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport contains, is_fixed, lower, size_of, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Distinct(Propagator):
    cdef bint propagate(self, long c) except -1
    cdef bint notice(self, long start, long end) except -1
    cdef inline bint _spread(self, long c, long own) except -1
    cdef int explain(self, long c, long hint, long packed) except -1

cdef class Permutation(Propagator):
    cdef readonly long[::1] variables, values, cells
    cdef long first, nothing
    cdef uint64_t[::1] wanted

    @cython.locals(is_within=bint)
    cdef int prepare(self, long c) except -1
    @cython.locals(once=uint64_t, settled=uint64_t, values=uint64_t)
    cdef bint propagate(self, long c) except -1
    @cython.locals(values=uint64_t)
    cdef inline bint _place(self, long word, uint64_t lonely) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
