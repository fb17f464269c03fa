from libc.stdint cimport uint32_t

from bitskip.picture.h264.kernels cimport Kernels, MotionField, Thresholds
from bitskip.picture.plane cimport Plane

cdef void install_edge_filter(Kernels* kernels) noexcept

cdef int picture_at(MotionField motion, int block, int side) noexcept nogil
cdef bint moves_alike(MotionField p, int p_block, int p_side, MotionField q, int q_block, int q_side, int y_limit) noexcept nogil
cdef bint motion_differs(MotionField p, int p_block, MotionField q, int q_block, int y_limit) noexcept nogil
cdef uint32_t compare_motion(MotionField own, MotionField left, MotionField top, int y_limit) noexcept nogil
cdef void filter_side_strongly(Plane line, int first, int step, int q0, int q1, bint smooth) noexcept nogil
cdef void filter_line(Plane line, int strength, const Thresholds* thresholds, bint is_luma) noexcept nogil
cdef Plane line_across(Plane plane, int edge, int along, bint vertical) noexcept nogil
cdef void filter_edge(
    Plane luma, Plane chroma, int edge, uint32_t bS, const Thresholds* thresholds, bint vertical
) noexcept nogil
cdef void filter_vertical_edge(
    Plane luma, Plane chroma, int edge, uint32_t bS, const Thresholds* thresholds
) noexcept nogil
cdef void filter_horizontal_edge(
    Plane luma, Plane chroma, int edge, uint32_t bS, const Thresholds* thresholds
) noexcept nogil
