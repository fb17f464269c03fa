from libc.stdint cimport uint32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.reconstruction.h264.samples cimport Picture
from bitskip.picture.h264.kernels cimport MotionField, Thresholds

cdef void deblock_row(const Picture* picture, int y) noexcept nogil
cdef int finish_row(const Picture* picture, int y) noexcept nogil

cdef bint set_thresholds(
    Thresholds* thresholds, const Macroblock* mb, const Macroblock* other, int depth
) noexcept nogil
cdef MotionField motion_of(const Macroblock* mb) noexcept nogil
cdef uint32_t transposed(uint32_t blocks) noexcept nogil
cdef uint32_t coded_edges(const Macroblock* mb, const Macroblock* left, const Macroblock* top) noexcept nogil
cdef const Macroblock* filtered_neighbour(const Macroblock* mb, const Macroblock* other) noexcept nogil
cdef void deblock_macroblock(const Picture* picture, const Macroblock* mb, int x, int y) noexcept nogil
