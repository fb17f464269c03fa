from bitskip.encoder.h264.candidates cimport Candidates
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.inter.decision cimport InterDecision

cdef class PartitionClasses(InterDecision):
    cdef double low_shift, high_shift, intra_scale

    cdef void decide(self, const MbContext* ctx, Candidates* candidates) noexcept nogil

cdef double at_qp(const double* values, int qp) noexcept nogil
cdef double intra_threshold(int qp, int depth) noexcept nogil
