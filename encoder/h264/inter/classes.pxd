from bitskip.encoder.h264.site cimport Contest, Site

cdef void decide_classes(const Site* site, Contest* contest) noexcept nogil
cdef double at_qp(const double* values, int qp) noexcept nogil
cdef double intra_threshold(int qp, int depth) noexcept nogil
