from solver.kernel.samplers.sampler cimport Sampler

cdef class PartialBacktracking(Sampler):
    cdef long complete_levels, most_children, top, repeats, owed
    cdef double ratio, widening
    cdef long[::1] variables, rounds, wanted, next_ranks
    cdef double[::1] round_weights, child_weights

    cdef int _sample(self, long effort) except -1
    cdef inline int _open(self, double weight) except -1
    cdef int _deepen(self) except -1
    cdef inline void _start_round(self) noexcept
    cdef inline long _children_to_sample(self, long size) noexcept
    cdef inline long _afford(self, long branches) noexcept
    cdef inline long _draw_child(self) noexcept
