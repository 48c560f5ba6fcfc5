from solver.kernel.cp.atoms cimport view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.propagators.sorting cimport Ranking
from solver.kernel.cp.reading cimport has_holes, is_fixed, lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class NValues(Propagator):
    cdef long last, excepted_count, known_count
    cdef readonly long[::1] variables
    cdef readonly long length, total
    cdef Ranking by_value
    cdef long[::1] known

    cdef bint propagate(self, long c) except -1
    cdef inline bint _repeat(self, long x) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
