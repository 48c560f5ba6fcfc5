cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.cp.atoms cimport value_in, view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport contains, has_holes, is_fixed, lower, size_of, upper, word_of
from solver.kernel.cp.schedule cimport Schedule

cdef class Element(Propagator):
    cdef readonly long[::1] cells
    cdef readonly long height
    cdef long width

    cdef inline long _cell(self, long c, long axis, long own, long other) noexcept
    cdef bint propagate(self, long c) except -1
    cdef inline bint _filter(self, long c, long axis) except -1
    cdef inline bint _meets(self, long x, long y) noexcept
    cdef inline bint _bound(self, long c, long side) except -1
    @cython.locals(missing=uint64_t)
    cdef inline uint64_t _unsupported(self, long c, long index) noexcept
    cdef inline bint _equate(self, long x, long y) except -1
    cdef inline bint _follow(self, long x, long y, long hint) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
    cdef inline int _explain_index(self, long c, long axis, long own) except -1
    cdef inline int _explain_result(self, long c, long packed) except -1
    cdef inline bint _is_alike_at_root(self, long x, long packed) noexcept
    cdef inline int _need_alike(self, long x, long packed) except -1
