from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Tasks(Propagator):
    cdef readonly long length
    cdef long capacity
    cdef readonly long[::1] lengths, heights, ends
    cdef long[::1] begins, begin_offsets, end_offsets

    cdef long earliest_start(self, long task) noexcept
    cdef long latest_start(self, long task) noexcept
    cdef long earliest_end(self, long task) noexcept
    cdef long latest_end(self, long task) noexcept
    cdef bint start_from(self, long task, long time, long hint) except -1
    cdef int need_start_from(self, long task, long time) except -1
    cdef int need_start_by(self, long task, long time) except -1
    cdef int need_end_from(self, long task, long time) except -1
    cdef int need_end_by(self, long task, long time) except -1
