from libc.stdint cimport uint16_t

from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.context cimport MbContext, Quarters
from bitskip.encoder.h264.motion.search cimport Search
from bitskip.picture.plane cimport Plane

ctypedef uint16_t* SampleBuffer  # room for samples of any depth

cdef int[4] DIAMOND_X
cdef int[4] DIAMOND_Y

cdef Plane predicted_block(
    const MbContext* ctx, const Quarters* quarters, int block, int shape, Vector vector, Plane spare
) noexcept nogil
cdef int interpolated_satd(const Search* search, int x, int y) noexcept nogil
cdef int fraction_cost(const Search* search, int x, int y) noexcept nogil
cdef void try_fraction(Search* search, int x, int y) noexcept nogil
cdef void restart_with_satd(Search* search) noexcept nogil
cdef void refine_fully(Search* search) noexcept nogil
cdef void walk_quarters(Search* search, int steps) noexcept nogil
