from libc.stdint cimport int64_t

from bitskip.encoder.h264.candidates cimport Candidate, Candidates
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.residual.types cimport Quantiser

cdef void try_intra(const MbContext* ctx, Candidates* candidates) noexcept nogil
cdef int candidate_sizes(const MbContext* ctx) noexcept nogil
cdef void try_chroma(const MbContext* ctx, Candidates* candidates, int mode) noexcept nogil
cdef void try_luma(const MbContext* ctx, Candidates* candidates, const Candidate* chroma, int sizes) noexcept nogil
cdef void try_16x16(const MbContext* ctx, Candidates* candidates, const Candidate* chroma) noexcept nogil
cdef void try_blocks(const MbContext* ctx, Candidates* candidates, const Candidate* chroma, int kind) noexcept nogil
cdef bint code_blocks(const MbContext* ctx, Candidate* trial, const Quantiser* quantiser, int abs_qp, int64_t limit) noexcept nogil
cdef bint code_without_levels(const MbContext* ctx, Candidate* trial, const Quantiser* quantiser, int64_t limit) noexcept nogil
