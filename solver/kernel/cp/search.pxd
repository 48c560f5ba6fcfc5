cimport cython

from solver.kernel.cp.analysis cimport Analysis
from solver.kernel.cp.atoms cimport ATOM, atom, code_of, negated
from solver.kernel.cp.branching cimport Branching
from solver.kernel.cp.choices cimport LEARNING, NEARBY, PLAIN
from solver.kernel.cp.engine cimport Engine
from solver.kernel.cp.nogoods cimport Nogoods
from solver.kernel.cp.reading cimport is_fixed, lower, size_of, upper
from solver.kernel.cp.store cimport Store
from solver.kernel.cp.strategy cimport Strategy
from solver.kernel.cp.tree cimport DecisionTree
from solver.kernel.samplers.thinning cimport Thinning

@cython.final
cdef class ConflictSearch:
    cdef readonly DecisionTree tree
    cdef readonly Strategy strategy
    cdef bint keeps_nogoods, started, at_solution, has_failed
    cdef readonly Engine engine
    cdef readonly Store store
    cdef public Branching branching
    cdef readonly Nogoods nogoods
    cdef readonly Analysis analysis
    cdef readonly long solutions
    cdef long floor, culprit, most_learned, retraced
    cdef readonly bint finished
    cdef long[::1] path, halted_path
    cdef readonly long[::1] literals
    cdef public long[::1] level_visits
    cdef public bint is_halted
    cdef readonly Thinning thinning
    cdef double share, done

    cpdef bint run(self, long solution_limit, long visit_limit) except -1
    cdef int _count_solution(self) except -1
    cdef int _go_down(self) except -1
    cpdef double note_branch(self) except? -1
    cpdef bint rewind(self, Thinning thinning, bint learns) except -1
    cdef int _retrace(self) except -1
    cdef int _branch(self) except -1
    cdef int _take(self, long depth, long rank) except -1
    cdef int _leave_solution(self) except -1
    cdef int _recover(self) except -1
    cdef void _reward(self) noexcept
    cdef int _jump_back(self) except -1
    cdef void _undo_to(self, long depth) noexcept
    cdef int _next_branch(self) except -1
    @cython.locals(is_consistent=bint)
    cdef int _restart(self) except -1
    cdef long _list_finished_branches(self) except? -1
    cdef void _weigh_level(self, long depth) noexcept
    cdef double _first_share(self, long depth) noexcept
    cdef long _list_branches_above(self, long depth, long start) noexcept
