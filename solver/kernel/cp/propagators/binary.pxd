cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit, count, lowest
from solver.kernel.cp.atoms cimport value_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport lower, size_of, upper, word_of
from solver.kernel.cp.schedule cimport Schedule

cdef class Binary(Propagator):
    cdef readonly uint64_t[::1] rows

    cdef bint propagate(self, long c) except -1
    cdef bint notice(self, long start, long end) except -1
    @cython.locals(missing=uint64_t, values=uint64_t)
    cdef bint revise(self, long c, long arc) except -1
    @cython.locals(untested=uint64_t)
    cdef inline uint64_t _unsupported(self, long back, long index, uint64_t missing) noexcept
    @cython.locals(supports=uint64_t)
    cdef int explain(self, long c, long hint, long packed) except -1
