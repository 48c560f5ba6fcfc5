cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit, highest
from solver.kernel.state cimport State

@cython.final
cdef class Conflicts:
    cdef State state
    cdef long width, reasons
    cdef uint64_t[::1] current, by_level

    cdef void explain(self, long constraint) noexcept
    cdef void _add_reasons(self, long variable) noexcept
    cdef int blame(self, long constraint, long variable) except -1
    cdef void explain_by_every_level(self) noexcept
    cdef void explain_exhaustion(self, long variable) noexcept
    cdef void open_level(self, bint is_resumed) noexcept
    cdef long jump(self) noexcept
