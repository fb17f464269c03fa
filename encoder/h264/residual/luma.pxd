from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.candidates cimport Candidate
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.residual.types cimport Quantiser
from bitskip.picture.plane cimport Plane

cdef void clear_quadrant(Macroblock* mb, int quadrant) noexcept nogil
cdef int code_8x8(
    const MbContext* ctx, const Quantiser* quantiser, Candidate* candidate, int quadrant, Plane prediction
) noexcept nogil
cdef int code_inter_quadrant(const MbContext* ctx, Candidate* candidate, int quadrant) noexcept nogil
cdef void code_inter_luma(const MbContext* ctx, Candidate* candidate) noexcept nogil
cdef void code_luma_16x16(const MbContext* ctx, Candidate* candidate) noexcept nogil
cdef void reconstruct_luma(const MbContext* ctx, Candidate* candidate) noexcept nogil
