from solver.kernel.algorithms.algorithm cimport Algorithm
from solver.kernel.bound cimport Bound
from solver.kernel.orderings.ordering cimport Ordering
from solver.kernel.state cimport State

cdef class Tree:
    cdef readonly State state
    cdef readonly Algorithm algorithm
    cdef readonly Ordering ordering
    cdef public long visits
    cdef public Bound bound
    cdef bint is_started, root_is_consistent

    cpdef bint start(self) except -1
    cpdef bint at_solution(self) except -1
    cpdef long pick(self) except -1
    cpdef bint descend(self, long variable, long value) except -1
    cpdef long children(self, long variable) noexcept
    cpdef bint visit(self, long variable, long rank) except -1
    cdef long level_of(self, long depth) noexcept
    cdef int after_jump(self) except -1
    cpdef void undo(self) noexcept
