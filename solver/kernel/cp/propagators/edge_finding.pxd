cimport cython

from solver.kernel.cp.propagators.sorting cimport Ranking
from solver.kernel.cp.propagators.tasks cimport Tasks
from solver.kernel.cp.reading cimport lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class EdgeFinding(Tasks):
    cdef bint is_unary
    cdef Ranking by_start, by_end
    cdef long[::1] deadlines, energies, later
    cdef long side

    cdef bint propagate(self, long c) except -1
    cdef inline long _task(self, long place) noexcept
    cdef inline long _release(self, long place) noexcept
    cdef inline bint _check(self, long deadline) except -1
    cdef inline bint _find_edges(self, long deadline) except -1
    cdef inline long _completion(self, long place) noexcept
    cdef inline bint _push(self, long place, long fullest, long deadline) except -1
    @cython.locals(is_within=bint)
    cdef inline long _note(self, long first, long last, long deadline, long pushed) except? -1
