cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit, lowest
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport contains, is_fixed, lower
from solver.kernel.cp.schedule cimport Schedule

cdef class Circuit(Propagator):
    cdef readonly long[::1] successors
    cdef readonly long start, length
    cdef long[::1] is_entered, heads, required, stack
    cdef long required_count, tail
    cdef uint64_t[::1] reached

    cdef inline long _next(self, long node) noexcept
    cdef bint propagate(self, long c) except -1
    cdef inline bint _keep_open(self, long head) except -1
    cdef inline int _need_path(self, long node, long tail) except -1
    cdef inline long _root(self) noexcept
    @cython.locals(new=uint64_t)
    cdef inline bint _reach(self, long root) except -1
    cdef inline long _note_cut(self, long root, long found) except? -1
