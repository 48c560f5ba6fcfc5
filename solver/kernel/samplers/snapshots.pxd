cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from solver.kernel.state cimport State

cdef void copy_words(
    uint64_t[::1] target, long to, uint64_t[::1] source, long start, long length
) noexcept

@cython.final
cdef class Snapshots:
    cdef State state
    cdef readonly long most
    cdef long length, capacity, base_depth, base_top
    cdef uint64_t[::1] store

    cdef int save(self, long slot) except -1
    cdef int _grow(self, long slot) except -1
    cdef void load(self, long slot, long depth) noexcept
    cdef int save_base(self) except -1
    cdef void load_base(self) noexcept
