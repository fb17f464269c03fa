from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.candidates cimport Candidates
from bitskip.encoder.h264.context cimport MbContext

cdef struct PriorDistortion:  # what one macroblock leaves for the pictures that predict from it
    int ssd
    int qp

cdef int prior_in(const MbContext* ctx, const PriorDistortion* priors, Vector vector) noexcept nogil
cdef void set_prior(MbContext* ctx, const PriorDistortion** priors) noexcept nogil
cdef PriorDistortion prior_left(const MbContext* ctx, const Candidates* candidates) noexcept nogil
