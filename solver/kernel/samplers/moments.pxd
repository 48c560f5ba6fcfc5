cimport cython

from solver.kernel.samplers.guided cimport GuidedEnumeration

@cython.final
cdef class Moments:
    cdef readonly double[::1] shift, spread
    cdef GuidedEnumeration sampler
    cdef double[::1] masses
    cdef long levels

    cpdef int add_latest(self, double effort) except -1
    cdef inline long _level_of(self, long node) noexcept
    cdef void _add_level(self, long level, long start, long end, double effort) noexcept
