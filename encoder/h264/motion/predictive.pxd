from libc.stdint cimport int16_t

from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.context cimport MAX_REFS
from bitskip.encoder.h264.motion.method cimport MotionSearch
from bitskip.encoder.h264.motion.search cimport Match, Search
ctypedef int16_t* Components  # of four vectors


cdef class PredictiveSearch(MotionSearch):
    cdef int wide_share, wide_bits, fraction_share, fraction_bits, fraction_steps
    # By list, picture and quadrant: its own best vector if it has been searched, else that of 16x16.
    cdef Vector hints[2][MAX_REFS][4]

    cdef void try_starts(self, Search* search) noexcept nogil
    cdef void whole_samples(self, Search* search) noexcept nogil
    cdef void fractions(self, Search* search) noexcept nogil

cdef void clip_wholes(int16_t* wholes, const int16_t* quarters, const int16_t* low, const int16_t* high) noexcept nogil
cdef void try_four(Search* search, const Vector* vectors) noexcept nogil
cdef void try_foreseen(Search* search) noexcept nogil
cdef void descend(Search* search, int* sads) noexcept nogil
cdef void look_around(Search* search) noexcept nogil
cdef int valley_offset(long long before, long long centre, long long after) noexcept nogil
cdef bint costs_more_than(const Search* search, int share, int bits) noexcept nogil
cdef bint is_at(Match match, Vector vector) noexcept nogil
