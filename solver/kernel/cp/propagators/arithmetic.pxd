cimport cython
from libc.math cimport sqrt

from solver.kernel.cp.atoms cimport floor_div, value_in, view_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport lower, upper

cdef class Addition(Propagator):
    cdef long one, other

    cdef bint propagate(self, long c) except -1
    cdef inline bint _narrow(self, long x, long y, long z, long most) except -1
    cdef inline void _choose(self, long c, long y) noexcept
    cdef int explain(self, long c, long hint, long packed) except -1
    cdef long driver(self, long c, long y) except -2

cdef class Maximum(Propagator):
    cdef bint propagate(self, long c) except -1
    cdef int explain(self, long c, long hint, long packed) except -1
    cdef long driver(self, long c, long y) except -2

cdef class Product(Propagator):
    cdef bint propagate(self, long c) except -1
    cdef inline long _least(self, long x, long y) noexcept
    @cython.locals(has_zero=bint)
    cdef inline bint _divide(self, long x, long y, long z, long hint) except -1
    cdef int explain(self, long c, long hint, long packed) except -1

cdef long _root(long number) noexcept
