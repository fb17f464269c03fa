from bitskip.encoder.h264.residual.types cimport Quantisers
from bitskip.encoder.h264.site cimport Candidate, Site

cdef void code_chroma(const Site* site, const Quantisers* kinds, Candidate* candidate) noexcept nogil
cdef void take_chroma(const Site* site, Candidate* candidate, const Candidate* other) noexcept nogil
