cimport cython

from solver.kernel.bits cimport highest
from solver.kernel.cp.branching cimport Branching
from solver.kernel.cp.reading cimport lower
from solver.kernel.cp.store cimport Store
from solver.kernel.cp.tree cimport DecisionTree

@cython.final
cdef class Strategy:
    cdef readonly DecisionTree tree
    cdef public bint learns
    cdef readonly long restarts
    cdef readonly bint last_conflict, guided
    cdef bint counts, is_due
    cdef readonly Store store
    cdef public Branching branching
    cdef long failures, unit, cutoff
    cdef public long runs

    cdef void begin(self) noexcept
    cdef void on_failure(self) noexcept
    cdef void on_nogood(self, long rank) noexcept
    cdef void on_solution(self) noexcept
    cdef void restart(self) noexcept

cdef long _luby(long run) noexcept
