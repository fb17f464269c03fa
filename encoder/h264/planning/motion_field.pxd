from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.context cimport Window
from bitskip.encoder.h264.planning.half_picture cimport half_samples
from bitskip.picture.distortion_table cimport Distortion
from bitskip.picture.plane cimport Plane

cdef enum:
    POOR_MATCH = 160  # a SAD above which more starts and wider steps are tried

cdef struct BlockSearch:  # in samples of the whole picture
    const Distortion* table
    const Plane* phases
    Plane source
    int x  # of the block
    int y
    Window window
    Vector expected
    int best_x
    int best_y
    int best_cost
    int sads[4]  # of the last four positions


cdef class MotionField:
    cdef readonly int distance
    cdef Vector* vectors
    cdef int* costs
    cdef readonly object memory

cdef void try_positions(BlockSearch* search, const int* xs, const int* ys) noexcept nogil
cdef bint step_downhill(BlockSearch* search, int size) noexcept nogil
cdef int vector_cost(const BlockSearch* search, int x, int y) noexcept nogil
cdef int half_step(int before, int centre, int after) noexcept nogil
cdef int search_block(BlockSearch* search, const Vector* starts, Vector* found) noexcept nogil
cdef Vector scaled(const Vector* seeds, int address, int scale) noexcept nogil


cdef inline uint8_t* predictor(const Plane* phases, int x, int y, Vector vector, int second) noexcept nogil:
    # One of the two blocks whose mean is the prediction, for a vector in even quarter samples.
    return half_samples(phases, x + ((vector.x + 2 * second) >> 2), y + ((vector.y + 2 * second) >> 2))
