cimport cython

from solver.kernel.network cimport Network
from solver.kernel.propagators.agenda cimport Agenda
from solver.kernel.state cimport State

@cython.final
cdef class Bound:
    cdef State state
    cdef Network network
    cdef long arity
    cdef public long limit
    cdef long[::1] variables, coefficients, least

    cpdef long total(self) except? -1
    cdef bint prune(self, Agenda agenda) except -1
