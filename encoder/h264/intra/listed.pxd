from libc.stdint cimport int32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.candidates cimport Candidate
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.intra.decision cimport IntraBlock
from bitskip.encoder.h264.residual.types cimport BlockCode, Quantiser
from bitskip.reconstruction.h264.abs.lists cimport Ranking

cdef struct ListedBlock:  # the memory that an IntraBlock points to
    Ranking ranking
    int rates[9]

cdef int listed_candidates(
    const MbContext* ctx, Candidate* candidate, IntraBlock* block, ListedBlock* memory, int qp
) noexcept nogil
cdef int listed_chroma_modes(const MbContext* ctx) noexcept nogil
cdef int within_list(int listed, int wanted, int first) noexcept nogil
cdef BlockCode scanned_4x4(
    const MbContext* ctx, const Quantiser* quantiser, const Macroblock* mb, int block,
    const int32_t* coefficients, int32_t* levels, int mode,
) noexcept nogil
cdef int scanned_8x8(
    const MbContext* ctx, const Quantiser* quantiser, Candidate* candidate, const IntraBlock* block, int mode
) noexcept nogil
