cimport cython

from solver.kernel.bits cimport count, from_bit
from solver.kernel.conflicts cimport Conflicts
from solver.kernel.orderings.values cimport ValueOrder
from solver.kernel.samplers.thinning cimport Thinning
from solver.kernel.state cimport State
from solver.kernel.tree cimport Tree

@cython.final
cdef class Search:
    cdef readonly Tree tree
    cdef readonly long solutions
    cdef readonly bint finished
    cdef readonly long[::1] level_visits
    cdef State state
    cdef Conflicts conflicts
    cdef ValueOrder order
    cdef bint started, at_solution
    cdef long[::1] variables, next_places, halted_variables, halted_places
    cdef public bint is_halted
    cdef Thinning thinning
    cdef long retraced, values_left

    cpdef bint run(self, long solution_limit, long visit_limit) except -1
    cdef int _start(self) except -1
    cdef int _step(self) except -1
    cdef inline bint _descend(self, long variable, long place) except -1
    cdef long _count_from(self, long variable, long place) noexcept
    cdef inline int _open_level(self) except -1
    cdef int _arrive(self) except -1
    cdef void _leave_subtree(self) noexcept
    cdef void _retreat(self) noexcept
