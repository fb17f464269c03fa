from libc.stdint cimport uint8_t

from bitskip.bitstream.hevc.record cimport Cell, Record, Square
from bitskip.picture.hevc.intra cimport Reach, smoothed_modes
from bitskip.picture.hevc.kernels cimport Kernels, References, Sides
from bitskip.picture.plane cimport Plane

cdef enum:  # Canvas.taps
    LEVELS_TAP, PREDICTION_TAP, RESIDUAL_TAP

cdef struct Canvas:  # where a record becomes samples
    const Record* record
    Kernels kernels
    Plane planes[3]
    const uint8_t* factors  # as scaling_factors gives them
    bint is_tapped
    int* taps[3][3]  # by kind and component: packed planes of block data, or NULL

cdef Reach reach_of(const Record* record, Square square) noexcept nogil
cdef void find_references(
    const Canvas* canvas, int component, Square square, bint smoothed, References* references
) noexcept nogil
cdef int component_qp(const Record* record, int component, Square square) noexcept nogil
cdef void tap(
    const Canvas* canvas, int kind, int component, Square square, const short* values
) noexcept nogil
cdef void reconstruct_block(const Canvas* canvas, int component, Square square) noexcept nogil
cdef void reconstruct_pcm(const Canvas* canvas, Square unit) noexcept nogil
cdef void reconstruct(const Canvas* canvas, Square node) noexcept nogil


cdef inline Plane block_in(const Plane* planes, int component, Square square) noexcept nogil:
    cdef Plane block = planes[component]
    block.samples += (square.y >> (component > 0)) * block.stride + (square.x >> (component > 0))
    return block


cdef inline void predict_block(
    const Canvas* canvas, Plane target, const References* references, int component, int log2, int mode
) noexcept nogil:
    cdef bint smoothed = (component == 0) & (smoothed_modes(log2) >> mode & 1)
    cdef const Sides* sides = &references.smoothed if smoothed else &references.plain
    canvas.kernels.predict(target, sides, log2, mode, component == 0 and log2 < 5)
