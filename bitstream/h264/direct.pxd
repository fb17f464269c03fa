from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.parser cimport SliceParser

cdef int[4] CORNER_BLOCKS

cdef void predict_direct(SliceParser* parser) noexcept nogil
cdef void predict_spatial(SliceParser* parser, const Macroblock* colocated, int size) noexcept nogil
cdef void predict_temporal(SliceParser* parser, const Macroblock* colocated, int size) noexcept nogil
cdef int colocated_list(const Macroblock* colocated, int quadrant) noexcept nogil
cdef int direct_size(const SliceParser* parser, const Macroblock* colocated) noexcept nogil
cdef int colocated_block(int block, int size) noexcept nogil
cdef int least_reference(int a, int b) noexcept nogil
cdef void name_shape(Macroblock* mb, int size) noexcept nogil
cdef bint same_motion(const Macroblock* mb, int first, int second) noexcept nogil
