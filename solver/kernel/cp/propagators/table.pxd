cimport cython
from libc.stdint cimport uint64_t

from solver.kernel.bits cimport bit, count, from_bit, is_nonzero, lowest
from solver.kernel.cp.atoms cimport value_in
from solver.kernel.cp.propagators.propagator cimport Propagator
from solver.kernel.cp.reading cimport lower, size_of, upper, word_of
from solver.kernel.cp.schedule cimport Schedule

cdef class Table(Propagator):
    cdef long arity, row_count, label_count, width, open_words, valid_count
    cdef readonly int[::1] rows, residues
    cdef int[::1] labels, has_stars
    cdef long[::1] label_origins, first_words, word_counts, seen, chosen
    cdef readonly long cell_count
    cdef readonly long[::1] ranges, values, places
    cdef readonly uint64_t[::1] supports
    cdef uint64_t[::1] unexplained

    cdef inline void _fill_supports(self) noexcept
    cdef inline long _label(self, long position, long value) noexcept
    cdef int prepare(self, long c) except -1
    @cython.locals(removed=bint, undecided=long)
    cdef bint propagate(self, long c) except -1
    @cython.locals(values=uint64_t, gone=uint64_t)
    cdef inline long _choose_labels(self, long c, long position, bint removed) except? -1
    @cython.locals(flip=uint64_t, top=long, mask=uint64_t, before=uint64_t, rows=uint64_t, other=long)
    cdef inline bint _update(self, long cell, long chosen, bint removed) except -1
    @cython.locals(missing=uint64_t)
    cdef inline int _filter(self, long c, long position) except -1
    @cython.locals(found=uint64_t, untested=uint64_t, word=long, rows=uint64_t)
    cdef inline uint64_t _without_residues(
        self, long cell, long position, long index, uint64_t values
    ) noexcept
    @cython.locals(rows=uint64_t, untested=uint64_t, label=long)
    cdef inline uint64_t _unsupported(
        self, long cell, long position, long index, uint64_t missing
    ) noexcept
    @cython.locals(rows=uint64_t)
    cdef int explain(self, long c, long hint, long packed) except -1
    @cython.locals(lost=uint64_t)
    cdef inline int _explain_removals(self, long x, long position) except -1
    cdef inline uint64_t _only_with(self, long place, long position, long label) noexcept
    cdef inline bint _would_strike(self, long position, long value) noexcept
    @cython.locals(struck=uint64_t, rows=uint64_t, kept=long)
    cdef inline bint _strike(self, long position, long value, bint is_assigned) noexcept
