from libc.stdint cimport int64_t

from bitskip.bitstream.hevc.record cimport Square
from bitskip.encoder.hevc.search cimport Search

cdef enum:
    EVERY_MODE = -1
    QP_TOLERANCE = 1

cdef double lambda_of(double qp) noexcept nogil
cdef void set_qp(Search* search, int qp, double lambda_qp) noexcept nogil
cdef double mean_over(const Search* search, const float* values, Square node, double* farthest) noexcept nogil
cdef bint follow_user(Search* search, Square node) noexcept nogil
cdef int64_t allowed_modes(const Search* search, Square block) noexcept nogil
