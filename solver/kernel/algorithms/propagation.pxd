from solver.kernel.algorithms.algorithm cimport Algorithm
from solver.kernel.bound cimport Bound
from solver.kernel.propagators.agenda cimport Agenda
from solver.kernel.propagators.propagator cimport Propagator

cdef class Propagation(Algorithm):
    cdef readonly Agenda agenda
    cdef readonly list propagators
    cdef bint root
    cdef long[::1] most_unassigned, awaits_singleton

    cpdef bint start(self) except -1
    cdef bint propagate(self, long variable) except -1
    cdef bint enforce(self, Bound bound) except -1
    cdef inline bint _drain(self) except -1
    cdef inline bint _revise(self, long constraint, long changed) except -1
    cdef inline bint _has_too_many_unassigned(self, long constraint) noexcept
