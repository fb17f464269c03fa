from bitskip.encoder.h264.candidates cimport Candidate
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.residual.types cimport Quantisers

cdef void code_chroma(const MbContext* ctx, const Quantisers* kinds, Candidate* candidate) noexcept nogil
cdef void take_chroma(const MbContext* ctx, Candidate* candidate, const Candidate* other) noexcept nogil
