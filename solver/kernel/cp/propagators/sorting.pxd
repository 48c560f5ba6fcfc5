cimport cython

@cython.final
cdef class Ranking:
    cdef readonly long length
    cdef readonly long[::1] keys, order
    cdef long[::1] spare

    cdef void sort(self) noexcept
    cdef bint _precedes(self, long one, long other) noexcept
    cdef void _merge(self, long start, long end) noexcept
