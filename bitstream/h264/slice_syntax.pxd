from libc.stdint cimport int64_t

from bitskip.bitstream.h264.macroblock cimport shape_height, shape_width

cdef struct SliceSyntax:  # what the headers say about the macroblocks of a slice
    int reference_count  # 0 in an I slice
    int depth
    bint transform_8x8_mode
    bint abs  # the ABS order; only in I slices

cdef struct BitCounts:  # by class of syntax
    int64_t header
    int64_t modes
    int64_t vectors
    int64_t residual

cdef struct SliceState:  # what one macroblock leaves for the next
    int qp  # QP'Y
    int skip_run


cdef inline int part_count(int shape) noexcept nogil:
    # NumMbPart, for the shapes from 16x16 to 8x8.
    return 0x4221 >> 4 * shape & 7


cdef inline int piece_count(int shape) noexcept nogil:
    # NumSubMbPart; 1 for a partition that is not divided.
    return 0x4221111 >> 4 * shape & 7


cdef inline int part_start(int shape, int part) noexcept nogil:
    # The first 4x4 block of a piece, counted from that of the macroblock or quadrant.
    cdef int width = shape_width(shape), height = shape_height(shape)
    if width == height:
        return (part & 1) * width + (part >> 1) * 4 * height
    return part * (width if width < height else 4 * height)
