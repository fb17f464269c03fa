from libc.stdint cimport uint32_t

from bitskip.picture.h264.kernels cimport Kernels, Motion, Thresholds
from bitskip.picture.plane cimport Plane

cdef void install_edge_filter(Kernels* kernels, bint simd) noexcept

cdef int picture_at(Motion motion, int block, int side) noexcept nogil
cdef bint moves_alike(Motion p, int p_block, int p_side, Motion q, int q_block, int q_side) noexcept nogil
cdef bint motion_differs(Motion p, int p_block, Motion q, int q_block) noexcept nogil
cdef uint32_t compare_motion(Motion own, Motion left, Motion top) noexcept nogil
cdef void filter_side_strongly(Plane line, int first, int step, int q0, int q1, bint smooth) noexcept nogil
cdef void filter_line(Plane line, int strength, const Thresholds* thresholds, bint is_luma) noexcept nogil
cdef Plane line_across(Plane plane, int edge, int along, bint vertical) noexcept nogil
cdef void filter_edge(
    Plane luma, Plane chroma, int edge, uint32_t strengths, const Thresholds* thresholds, bint vertical
) noexcept nogil
cdef void filter_vertical_edge(
    Plane luma, Plane chroma, int edge, uint32_t strengths, const Thresholds* thresholds
) noexcept nogil
cdef void filter_horizontal_edge(
    Plane luma, Plane chroma, int edge, uint32_t strengths, const Thresholds* thresholds
) noexcept nogil
