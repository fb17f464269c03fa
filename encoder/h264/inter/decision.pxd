from bitskip.encoder.h264.candidates cimport Candidates
from bitskip.encoder.h264.context cimport MbContext

cdef class InterDecision:
    cdef void decide(self, const MbContext* ctx, Candidates* candidates) noexcept nogil
