cimport cython

from solver.kernel.cp.propagators.sorting cimport Ranking
from solver.kernel.cp.store cimport Store
from solver.kernel.network cimport Network
from solver.kernel.samplers.random cimport Random

@cython.final
cdef class Neighbourhoods:
    cdef readonly Store store
    cdef readonly long[::1] decisions
    cdef readonly Network network
    cdef readonly Random random
    cdef readonly long length, kinds
    cdef public long kind
    cdef readonly double[::1] sizes
    cdef double[::1] gains, costs
    cdef Ranking by_value
    cdef int[::1] is_decision, freed, met
    cdef long number, held_count
    cdef long[::1] frontier, held

    cdef void draw(self, long[::1] guide) noexcept
    cdef long _draw_kind(self) noexcept
    cdef void _free_stretches(self, long[::1] guide, long wanted) noexcept
    cdef void _free_linked(self, long wanted) noexcept
    cdef void review(self, bint has_improved, bint is_exhausted, long work) noexcept
