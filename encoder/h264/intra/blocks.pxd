from libc.stdint cimport int64_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.residual.types cimport Quantiser
from bitskip.encoder.h264.site cimport Candidate, Cost, IntraBlock, Site

cdef bint code_intra_4x4(const Site* site, Candidate* candidate, const Quantiser* quantiser, int abs_qp, int64_t limit) noexcept nogil
cdef int candidates_4x4(const Site* site, IntraBlock* block) noexcept nogil
cdef Cost search_4x4(
    const Site* site, Candidate* candidate, const Quantiser* quantiser, const IntraBlock* block, int modes
) noexcept nogil
cdef bint code_intra_8x8(const Site* site, Candidate* candidate, int64_t limit) noexcept nogil
cdef Cost try_8x8(const Site* site, Candidate* candidate, const IntraBlock* block, int mode) noexcept nogil
