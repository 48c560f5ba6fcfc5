cimport cython
from libc.math cimport exp, log

from solver.kernel.samplers.enumeration cimport Enumeration

cdef class GuidedEnumeration(Enumeration):
    cdef public double[::1] shares, slopes
    cdef readonly double[::1] records
    cdef readonly long record_count
    cdef long level_start, next_level_start, latest_parent, closed
    cdef bint assigns
    cdef double[::1] logarithms, scores
    cdef long[::1] bucket_starts

    cdef int begin(self) except -1
    cdef long choose_width(self) noexcept
    cdef int rate_nodes(self) except -1
    cdef int on_kept(self, long parent, long node) except -1
    cdef inline double _score(self, long node) noexcept
    cdef inline void _sort_by_score(self, double low, double high) noexcept
    cdef int _grow_records(self) except -1
    cdef inline long _newly_closed(self, long variable) noexcept
