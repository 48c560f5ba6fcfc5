cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit, count, lowest
from solver.kernel.cp.atoms cimport value_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport contains, lower, upper
from solver.kernel.cp.schedule cimport Schedule

cdef class Layers(Propagator):
    cdef int[::1] sources, targets
    cdef readonly long[::1] values
    cdef long[::1] layer_starts, reached, leads_on
    cdef readonly long layers, cell_count
    cdef long stamp

    @cython.locals(span=uint64_t)
    cdef inline uint64_t _live(self, long cell, long layer, long word) noexcept
    cdef bint propagate(self, long c) except -1
    @cython.locals(arcs=uint64_t, dead=uint64_t)
    cdef inline int _go_forward(self, long cell, long layer, long x) except -1
    @cython.locals(arcs=uint64_t, dead=uint64_t)
    cdef inline bint _go_back(self, long cell, long layer, long x) except -1
    cdef inline bint _remove_between(self, long x, long value, long end, long layer) except -1
    @cython.locals(is_open=bint)
    cdef int explain(self, long c, long hint, long packed) except -1
    @cython.locals(is_open=bint)
    cdef inline long _explain_value(
        self, long x, long first, long layer_end, bint is_open
    ) except? -1
