from libc.stdint cimport int64_t

from bitskip.encoder.h264.candidates cimport Candidate, RateAndDistortion
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.intra.decision cimport IntraBlock
from bitskip.encoder.h264.residual.types cimport Quantiser

cdef bint code_intra_4x4(const MbContext* ctx, Candidate* candidate, const Quantiser* quantiser, int abs_qp, int64_t limit) noexcept nogil
cdef int candidates_4x4(const MbContext* ctx, IntraBlock* block) noexcept nogil
cdef RateAndDistortion search_4x4(
    const MbContext* ctx, Candidate* candidate, const Quantiser* quantiser, const IntraBlock* block, int modes
) noexcept nogil
cdef bint code_intra_8x8(const MbContext* ctx, Candidate* candidate, const Quantiser* quantiser, int abs_qp, int64_t limit) noexcept nogil
cdef int candidates_8x8(const MbContext* ctx, IntraBlock* block) noexcept nogil
cdef RateAndDistortion try_8x8(
    const MbContext* ctx, Candidate* candidate, const Quantiser* quantiser, const IntraBlock* block, int mode
) noexcept nogil
