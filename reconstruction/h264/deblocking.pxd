from libc.stdint cimport uint32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, is_intra
from bitskip.picture.h264.kernels cimport MotionField, Thresholds
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.h264.samples cimport Picture

cdef enum:
    ALL_EDGES = -1
    VERTICAL_EDGES = 0xFFFF
    LEFT_EDGE = 0xF
    TOP_EDGE = 0xF0000

cdef struct Edges:
    uint32_t filtered
    uint32_t coded  # those with levels on either side

cdef void deblock_row(const Picture* picture, int y) noexcept nogil
cdef int finish_row(const Picture* picture, int y) noexcept nogil

cdef bint set_thresholds(
    Thresholds* thresholds, const Picture* picture, const Macroblock* mb, const Macroblock* other
) noexcept nogil
cdef MotionField motion_of(const Macroblock* mb) noexcept nogil
cdef uint32_t transposed(uint32_t blocks) noexcept nogil
cdef uint32_t coded_edges(const Macroblock* mb, const Macroblock* left, const Macroblock* top) noexcept nogil
cdef const Macroblock* filtered_neighbour(const Macroblock* mb, const Macroblock* other) noexcept nogil
cdef Edges find_edges(
    const Picture* picture, const Macroblock* mb, const Macroblock* left, const Macroblock* top
) noexcept nogil
cdef void filter_edges(
    const Picture* picture, Plane luma, Plane chroma, const Macroblock* mb, const Macroblock* left,
    const Macroblock* top, Edges edges
) noexcept nogil


cdef inline bint is_strong(const Macroblock* mb) noexcept nogil:
    # Whether its edges have a bS of 3 or 4.
    return is_intra(mb) | mb.in_switching_slice
