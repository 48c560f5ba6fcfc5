cimport cython

from solver.kernel.cp.atoms cimport COST, NEXT, NUMBER
from solver.kernel.cp.store cimport Store

@cython.final
cdef class Schedule:
    cdef readonly Store store
    cdef long costs, rise, entailed_start
    cdef long[::1] firsts, lasts, entries
    cdef readonly long[::1] args

    cdef void wake(self, long c) noexcept
    cdef void wake_entries(self, long start, long end) noexcept
    cdef long take(self) noexcept
    cdef void clear(self) noexcept
    cdef bint entail(self, long c) except -1
