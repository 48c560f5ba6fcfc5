cimport cython

from solver.kernel.cp.atoms cimport ASSIGNED, ATOM, CAUSE, DECISION, EVENT, FACT, HINT, HOLES
from solver.kernel.cp.atoms cimport IMPLIED, LEVEL, MARK, NEEDED, NOGOOD, NOTED, OLD, SHAVED
from solver.kernel.cp.atoms cimport SQUEEZED, atom, code_of, negated, value_in, view_in
from solver.kernel.cp.engine cimport Engine
from solver.kernel.cp.journal cimport Journal
from solver.kernel.cp.store cimport Store
from solver.kernel.meter cimport Meter

@cython.final
cdef class Analysis:
    cdef readonly Engine engine
    cdef readonly Store store
    cdef readonly Journal journal
    cdef Meter meter
    cdef long[::1] clause, met, at_level, stamps
    cdef readonly long length, rank
    cdef long level, back_level, met_count, marked_count, stamp

    cpdef int run(self) except -1
    cdef int _need_negation(self, long failed) except -1
    cdef long _latest_in_nogood(self, long before) noexcept
    cdef long _source(self, long packed) noexcept
    cdef int _take_notes(self, long first) except -1
    cdef inline int _spend(self, long work) except -1
    cdef int _mark(self, long event, long mark) except -1
    cdef long _in_own_terms(self, long event, long packed) noexcept
    cdef int _explain_event(self, long event, long needed) except -1
    cdef int _explain(self, long cause, long hint, long packed) except -1
    @cython.locals(is_implied=bint)
    cdef bint _is_implied(self, long event, long needed, long depth) except -1
    cdef bint _is_covered(self, long packed, long depth) except -1
    cdef int _write_clause(self, long last) except -1
    cdef void _drop_weaker_bounds(self) noexcept
