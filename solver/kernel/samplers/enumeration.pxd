cimport cython

from solver.kernel.samplers.levelwise cimport Levelwise

cdef class Enumeration(Levelwise):
    cdef long width
    cdef long[::1] order
    cdef double[::1] chances

    cdef int expand(self) except -1
    cdef long choose_width(self) noexcept
    cdef int rate_nodes(self) except -1
    cdef int on_kept(self, long parent, long node) except -1
    @cython.locals(is_certain=long)
    cdef inline void _scale_chances(self, long wanted) noexcept
    @cython.locals(rank=long)
    cdef inline double _visit_children(self, long node, double position) except -1
