from libc.stdint cimport int64_t

from bitskip.encoder.h264.site cimport Candidate, Contest, Site

cdef void prepare(const Site* site, Candidate* candidate) noexcept nogil
cdef Candidate* begin(const Site* site, Contest* contest, int kind) noexcept nogil
cdef void enter(Contest* contest) noexcept nogil
cdef void submit(const Site* site, Contest* contest) noexcept nogil
cdef bint fits_16_bits(const Site* site, const Candidate* candidate) noexcept nogil
cdef void keep_previous_qp(const Site* site, Candidate* candidate) noexcept nogil
cdef int block_pattern(const Candidate* candidate) noexcept nogil
cdef int header_bits(const Site* site, const Candidate* candidate) noexcept nogil
cdef int pcm_bits(const Site* site) noexcept nogil
cdef void make_pcm(const Site* site, Candidate* candidate) noexcept nogil
