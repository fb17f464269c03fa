from bitskip.encoder.h264.site cimport Contest, Site

cdef void decide_full(const Site* site, Contest* contest) noexcept nogil
