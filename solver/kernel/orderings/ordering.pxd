from solver.kernel.state cimport State

cdef class Ordering:
    cdef readonly State state
    cdef public bint learns, hears_undo

    cdef long pick(self) except -1
    cdef void on_failure(self, long constraint) noexcept
    cdef void on_analysed(self, long constraint) noexcept
    cdef void on_involved(self, long variable) noexcept
    cdef void before_undo(self) noexcept
