from solver.kernel.cp.atoms cimport DECISION
from solver.kernel.cp.branching cimport Branching
from solver.kernel.cp.engine cimport Engine
from solver.kernel.cp.store cimport Store
from solver.kernel.orderings.ordering cimport Ordering
from solver.kernel.tree cimport Tree

cdef class DecisionTree(Tree):
    cdef readonly Engine engine
    cdef readonly Store store
    cdef public Branching branching

    cpdef bint at_solution(self) except -1
    cpdef long children(self, long variable) noexcept
    cpdef bint visit(self, long variable, long rank) except -1
    cpdef bint descend(self, long variable, long value) except -1
    cdef bint decide(self, long code, long value) except -1
    cdef bint settle(self, bint is_consistent) except -1
    cdef int after_jump(self) except -1
    cpdef void undo(self) noexcept
