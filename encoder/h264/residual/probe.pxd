from bitskip.encoder.h264.site cimport Candidate, Site

cdef bint is_quiet(const Site* site, const Candidate* candidate) noexcept nogil
