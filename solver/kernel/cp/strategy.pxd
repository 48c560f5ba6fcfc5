cimport cython

from solver.kernel.bits cimport highest
from solver.kernel.cp.branching cimport Branching
from solver.kernel.cp.choices cimport ALWAYS, AUTO, GEOMETRIC, LARGEST, LEANING, LEARNING, LUBY
from solver.kernel.cp.choices cimport NEARBY, NEVER, PLAIN, RANDOM, SMALLEST
from solver.kernel.cp.neighbourhoods cimport Neighbourhoods
from solver.kernel.cp.reading cimport contains, is_fixed, lower, upper
from solver.kernel.cp.store cimport Store
from solver.kernel.cp.tree cimport DecisionTree
from solver.kernel.orderings.ordering cimport Ordering

@cython.final
cdef class Strategy:
    cdef readonly DecisionTree tree
    cdef Ordering learner, plain
    cdef readonly Neighbourhoods neighbourhoods
    cdef readonly Store store
    cdef public Branching branching
    cdef readonly long[::1] allowed
    cdef readonly long order, restarts, last_conflict, finder
    cdef readonly bint guided
    cdef bint counts, has_solution, is_due, has_improved, is_exhausted, is_probing, retries
    cdef double[::1] spent
    cdef public long[::1] runs
    cdef double geometric_cutoff, ranks, depths, promise
    cdef long found_at, stride, mode, failures, cutoff, run_start, held_depth, next_held

    cdef void begin_run(self) noexcept
    @cython.locals(is_stuck=bint)
    cdef void _choose_values(self) noexcept
    cdef bint lead(self) except -1
    cdef void on_failure(self) noexcept
    cdef void on_retreat(self) noexcept
    cdef void on_nogood(self, long rank, long depth) noexcept
    cdef void on_solution(self) noexcept
    cdef int end_run(self, double done) except -1
    cdef void _choose_mode(self) noexcept
    cdef long room_for_nogoods(self, long usual) noexcept
    cdef double _learning_share(self) noexcept
    cdef bint _is_fresh(self) noexcept
    cdef double _share(self, long mode) except? -1

cdef long _luby(long run) noexcept
