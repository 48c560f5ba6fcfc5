cimport cython

from solver.kernel.propagators.propagator cimport Propagator
from solver.kernel.relations.sum cimport SumRelation

cdef class SumBounds(Propagator):
    cdef SumRelation sum
    cdef long[::1] least, most

    cdef bint revise(self, long constraint, long changed) except -1
    cdef inline void _measure(self, long variable, long position) noexcept
    cdef inline int _confine(self, long variable, long coefficient, long low, long high) except -1
    cdef inline bint _revise_outside(self, long constraint, long first) except -1
