from bitskip.picture.h264.kernels cimport Thresholds
from bitskip.picture.h264.qp cimport qp_bd_offset

cdef enum:
    LOWEST_QP = -36
    QP_COUNT = 88
    OFFSET_COUNT = 13

cdef Thresholds THRESHOLDS[OFFSET_COUNT][OFFSET_COUNT][QP_COUNT]  # by the two filter offsets, and qPav

cdef void tabulate() noexcept


cdef inline const Thresholds* thresholds_by_qp(int offset_a, int offset_b, int depth) noexcept nogil:
    # To be indexed by the mean of two QPs that include the offset for bit depth.
    return &THRESHOLDS[(offset_a + 12) >> 1][(offset_b + 12) >> 1][-LOWEST_QP - qp_bd_offset(depth)]
