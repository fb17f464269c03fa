# The seven block shapes, in the macroblock record's order: 16x16, 16x8, 8x16, 8x8, 8x4, 4x8, 4x4.
cdef enum:
    SHAPE_COUNT = 7

cdef extern from "bitskip/picture/shapes.h":
    const int SHAPE_WIDTHS[7]
    const int SHAPE_HEIGHTS[7]
    const int SHAPE_PARTS[7]


cdef inline int block_width(int shape) noexcept nogil:
    # In samples.
    return 4 * SHAPE_WIDTHS[shape]


cdef inline int block_height(int shape) noexcept nogil:
    return 4 * SHAPE_HEIGHTS[shape]
