from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.h264.samples cimport Picture, Target

ctypedef uint8_t* Buffer

cdef enum:
    LINE_BYTES = 64  # of one component in a buffer: a block's 16 samples and its taps, at two bytes each
    BUFFER_BYTES = 22 * 128

cdef void interpolate_generally(
    const Target* target, const Picture* reference, Vector vector, int block, int shape, bint average
) noexcept nogil

cdef Plane source_at(
    Buffer buffer, const Picture* reference, Plane plane, int x, int y, int rows, int height, bint with_cr
) noexcept nogil
