from libc.stdint cimport int64_t

from bitskip.encoder.h264.site cimport Candidate, Contest, Site

cdef void try_intra(const Site* site, Contest* contest) noexcept nogil
cdef int candidate_sizes(const Site* site) noexcept nogil
cdef void try_chroma(const Site* site, Contest* contest, int mode) noexcept nogil
cdef void try_luma(const Site* site, Contest* contest, const Candidate* chroma, int sizes) noexcept nogil
cdef void try_16x16(const Site* site, Contest* contest, const Candidate* chroma) noexcept nogil
cdef void try_blocks(const Site* site, Contest* contest, const Candidate* chroma, int kind) noexcept nogil
cdef bint code_without_levels(const Site* site, Candidate* trial, int64_t limit) noexcept nogil
