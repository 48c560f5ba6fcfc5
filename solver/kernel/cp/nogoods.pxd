cimport cython

from solver.kernel.cp.atoms cimport CAUSE, CODE_BITS, EVENT, FACT, HINT, IMPLIED, NOGOOD, atom
from solver.kernel.cp.atoms cimport code_of, negated, value_in
from solver.kernel.cp.journal cimport Journal
from solver.kernel.cp.reading cimport holds, is_false
from solver.kernel.cp.store cimport Store
from solver.kernel.cp.watches cimport Watches

@cython.final
cdef class Nogoods:
    cdef readonly Store store
    cdef readonly Journal journal
    cdef Watches watches
    cdef readonly long[::1] clauses
    cdef readonly long end
    cdef long learned, clock, failed_number

    cdef long _append(self, long[::1] literals, long first, long length, long rank) except? -1
    @cython.locals(tag=long)
    cdef int _watch(self, long clause) except -1
    cdef bint add_at_root(self, long[::1] literals, long first, long length, long rank) except -1
    cdef bint learn(self, long[::1] literals, long length, long rank) except -1
    cdef int explain(self, long clause) except -1
    @cython.locals(start=long, moved=long)
    cdef bint follow(self, long number, long code, long least, long most) except -1
    cdef bint _move_watch(self, long clause, long literal) except -1
    cdef int rewatch(self) except -1
    cdef int _leave_if_false(self, long literal) except -1
    cdef int reduce(self) except -1
    cdef long _staleness(self, long clause) noexcept
    cdef int _compact(self, long most_stale) except -1
