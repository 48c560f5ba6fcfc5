cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit, lowest
from solver.kernel.cp.atoms cimport view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport contains, is_fixed, lower, upper, word_of
from solver.kernel.cp.schedule cimport Schedule

cdef class Distinct(Propagator):
    cdef bint propagate(self, long c) except -1
    cdef bint notice(self, long start, long end) except -1
    cdef inline bint _spread(self, long c, long own) except -1
    cdef int explain(self, long c, long hint, long packed) except -1

cdef class Permutation(Propagator):
    cdef readonly long[::1] variables, values
    cdef long first
    cdef uint64_t[::1] wanted

    cdef int prepare(self, long c) except -1
    @cython.locals(once=uint64_t, settled=uint64_t, values=uint64_t)
    cdef bint propagate(self, long c) except -1
    @cython.locals(is_within=bint)
    cdef inline uint64_t _values(self, long x, long index) noexcept
    @cython.locals(values=uint64_t)
    cdef inline bint _place(self, long index, uint64_t lonely) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
