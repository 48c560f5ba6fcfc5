cimport cython

from solver.kernel.cp.atoms cimport value_in, view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport contains, is_fixed, lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Lex(Propagator):
    cdef bint propagate(self, long c) except -1
    cdef inline long _gap_after(self, long c, long pair) noexcept
    @cython.locals(is_last=bint)
    cdef int explain(self, long c, long hint, long packed) except -1

cdef class Precedence(Propagator):
    cdef readonly long[::1] variables

    cdef bint propagate(self, long c) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
