from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.site cimport Gate, Match, MotionMethod, Search

cdef void use_predictive(MotionMethod* method) noexcept
cdef void try_starts(Search* search) noexcept nogil
cdef void try_four(Search* search, const Vector* vectors) noexcept nogil
cdef void descend(Search* search, int* sads) noexcept nogil
cdef void look_around(Search* search) noexcept nogil
cdef int valley_offset(long long before, long long centre, long long after) noexcept nogil
cdef bint costs_more_than(const Search* search, Gate gate) noexcept nogil
cdef bint is_at(Match match, Vector vector) noexcept nogil
cdef void search_predictively(Search* search) noexcept nogil
cdef void leave_hint(const Search* search) noexcept nogil
cdef void refine_quickly(Search* search) noexcept nogil
