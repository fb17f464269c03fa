from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.intra.decision cimport IntraBlock, IntraDecision

cdef class RankedIntra(IntraDecision):
    cdef int block_margin, macroblock_margin

    cdef int best_block_modes(self, const MbContext* ctx, const IntraBlock* block, int* satds) noexcept nogil
    cdef int modes_4x4(self, const MbContext* ctx, const IntraBlock* block) noexcept nogil
    cdef int modes_8x8(self, const MbContext* ctx, const IntraBlock* block) noexcept nogil
    cdef int modes_16x16(self, const MbContext* ctx, int allowed) noexcept nogil
    cdef int chroma_modes(self, const MbContext* ctx, int allowed) noexcept nogil

cdef int leaders(int* costs, int count, int shared, int margin) noexcept nogil
cdef int satd_16x16(const MbContext* ctx, int mode) noexcept nogil
