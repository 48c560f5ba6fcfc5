cimport cython

from solver.kernel.cp.atoms cimport value_in
from solver.kernel.cp.propagators.sorting cimport Ranking
from solver.kernel.cp.propagators.tasks cimport Tasks
from solver.kernel.cp.reading cimport is_fixed, lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Timetable(Tasks):
    cdef Ranking by_start, by_end
    cdef long[::1] used, times, loads
    cdef long steps

    @cython.locals(is_loose=bint)
    cdef bint propagate(self, long c) except -1
    cdef inline long _build_profile(self) noexcept
    cdef inline long _add_step(self, long steps, long time, long load) noexcept
    cdef inline long _step_at(self, long time) noexcept
    @cython.locals(is_own=bint)
    cdef inline long _others(self, long task, long step) noexcept
    cdef inline bint _push(self, long task, long height, long side) except -1
    cdef inline bint _limit_height(self, long task) except -1
    cdef inline long _note(self, long task, long first, long after) except? -1
    cdef int explain(self, long c, long hint, long packed) except -1
    cdef inline int _need_load(
        self, long but, long side, long first, long after, long load
    ) except -1
