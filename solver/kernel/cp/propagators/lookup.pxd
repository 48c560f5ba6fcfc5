cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit
from solver.kernel.cp.atoms cimport value_in, view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport contains, lower
from solver.kernel.cp.schedule cimport Schedule

cdef class Lookup(Propagator):
    cdef long[::1] indices
    cdef readonly long[::1] values

    cdef bint propagate(self, long c) except -1
    cdef inline bint _trim(self, long c, long side) except -1
    @cython.locals(kept=uint64_t)
    cdef inline bint _match_holes(self, long c) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
