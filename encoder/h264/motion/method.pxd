from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.motion.search cimport Search

cdef class MotionSearch:
    cdef void whole_samples(self, Search* search) noexcept nogil
    cdef void fractions(self, Search* search) noexcept nogil
    cdef bint is_forced(self, const MbContext* ctx) noexcept nogil
    cdef bint allows_p_skip(self, const MbContext* ctx) noexcept nogil
