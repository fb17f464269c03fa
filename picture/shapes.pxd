# The seven block shapes, in the macroblock record's order: 16x16, 16x8, 8x16, 8x8, 8x4, 4x8, 4x4.
cdef enum:
    SHAPE_COUNT = 7


cdef inline int block_width(int shape) noexcept nogil:
    # In samples.
    return 16 if shape < 2 else 8 if shape < 5 else 4


cdef inline int block_height(int shape) noexcept nogil:
    return 4 if shape == 4 or shape == 6 else 8 if shape & 1 else 16
