# The size of a macroblock's chroma in each format. Monochrome pictures have grey planes of 4:2:0.
from bitskip.picture.h264.kernels cimport CHROMA_422, CHROMA_444


cdef inline int chroma_shift_x(int chroma_format) noexcept nogil:
    return chroma_format != CHROMA_444


cdef inline int chroma_shift_y(int chroma_format) noexcept nogil:
    return chroma_format != CHROMA_444 and chroma_format != CHROMA_422


cdef inline int chroma_width(int chroma_format) noexcept nogil:
    return 16 >> chroma_shift_x(chroma_format)


cdef inline int chroma_height(int chroma_format) noexcept nogil:
    return 16 >> chroma_shift_y(chroma_format)
