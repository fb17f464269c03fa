from libc.stdint cimport uint8_t

from bitskip.bitstream.hevc.record cimport Record, Square
from bitskip.picture.hevc.kernels cimport Kernels
from bitskip.picture.plane cimport Plane, at

cdef enum:  # Canvas.taps
    LEVELS_TAP, PREDICTION_TAP, RESIDUAL_TAP, UNFILTERED_TAP

cdef enum:  # of an edge
    VERTICAL_EDGE, HORIZONTAL_EDGE

cdef struct Canvas:  # where a record becomes samples
    const Record* record
    Kernels kernels
    Plane planes[3]
    const uint8_t* factors  # as scaling_factors gives them
    uint8_t* strengths[2]  # by direction; see strengths_at
    int strength_strides[2]
    Plane deblocked[3]  # a row of tree units before SAO
    bint is_tapped
    short* taps[4][3]  # by kind and component: packed planes of block data, or NULL

cdef object open_canvas(Canvas* canvas, const Record* record)
cdef void clear_strengths(const Canvas* canvas) noexcept nogil
cdef void tap(
    const Canvas* canvas, int kind, int component, Square square, const short* values
) noexcept nogil


cdef inline Plane block_in(const Plane* planes, int component, Square square) noexcept nogil:
    return at(planes[component], square.x >> (component > 0), square.y >> (component > 0))


cdef inline uint8_t* strengths_at(const Canvas* canvas, int direction, int x, int y) noexcept nogil:
    # bS of each four samples along an edge of the 8x8 grid, from (x, y) on.
    cdef int across = y if direction else x, along = x if direction else y
    return canvas.strengths[direction] + (across >> 3) * canvas.strength_strides[direction] + (along >> 2)
