from libc.stdint cimport uint8_t

from bitskip.reconstruction.hevc.canvas cimport Canvas

cdef enum:
    STRIPE = 16  # lines that are deblocked at once

cdef bint is_marked(const uint8_t* strengths) noexcept nogil
cdef void filter_edge(const Canvas* canvas, int direction, int x, int y) noexcept nogil
cdef void deblock_stripe(const Canvas* canvas, int y) noexcept nogil
