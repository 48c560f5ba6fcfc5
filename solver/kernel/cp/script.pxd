cimport cython

from solver.kernel.cp.branching cimport Branching
from solver.kernel.cp.choices cimport FEWEST_VALUES, HIGHEST_BOUND, IN_ORDER, LARGEST, LOWER_HALF
from solver.kernel.cp.choices cimport LOWEST_BOUND, MEDIAN, UPPER_HALF
from solver.kernel.cp.reading cimport is_fixed, lower, size_of, upper
from solver.kernel.cp.store cimport Store

@cython.final
cdef class Script:
    cdef Branching branching
    cdef Store store
    cdef long[::1] views, lengths, picks, firsts

    @cython.locals(start=long, phase=long, x=long)
    cdef bint lead(self) except -1
    @cython.locals(best=long, least=long, score=long, place=long, x=long)
    cdef long _pick(self, long start, long end, long rule) noexcept
    cdef inline long _score(self, long x, long rule) noexcept
    @cython.locals(least=long, most=long)
    cdef int _branch(self, long x, long rule) except -1
