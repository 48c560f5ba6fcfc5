from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport has_holes, is_fixed, lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Checked(Propagator):
    cdef readonly long[::1] variables
    cdef object allows

    cdef bint propagate(self, long c) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
