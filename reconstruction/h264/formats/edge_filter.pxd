from libc.stdint cimport uint32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.picture.h264.kernels cimport Thresholds
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.h264.samples cimport Picture

# As `Kernels.filter_edge[direction]`. `other` is the macroblock before the edge.
cdef void filter_by_component(
    const Picture* picture, Plane luma, Plane chroma, int direction, int edge, uint32_t bS,
    const Thresholds* thresholds, const Macroblock* mb, const Macroblock* other
) noexcept nogil

cdef void filter_chroma(
    const Picture* picture, Plane chroma, int direction, int edge, uint32_t bS, const Thresholds* thresholds
) noexcept nogil
cdef uint32_t doubled(uint32_t bS) noexcept nogil
cdef void copy_area(Plane target, Plane source, int width, int height) noexcept nogil
cdef void keep_side(
    Plane kept, const Picture* picture, Plane luma, Plane chroma, int direction, int offset, bint restore
) noexcept nogil


cdef inline bint has_fused_kernel(const Picture* picture) noexcept nogil:
    return picture.chroma_shift_y
