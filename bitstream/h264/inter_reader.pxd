from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector
from bitskip.bitstream.h264.parser cimport Differences, SliceParser

cdef enum:  # the lists that a partition uses
    DIRECT, L0, L1, BI

cdef uint8_t[22] B_FIRST_LISTS
cdef uint8_t[22] B_SECOND_LISTS
cdef uint8_t[13] B_SUB_LISTS
cdef uint8_t[13] B_SUB_SHAPES
cdef Differences NO_DIFFERENCES

cdef void infer_skipped(SliceParser* parser) noexcept nogil
cdef void read_inter_prediction(SliceParser* parser, int mb_type) noexcept nogil
cdef void read_sub_types(SliceParser* parser, uint8_t* lists) noexcept nogil
cdef int read_ref_idx(SliceParser* parser, int list, int block) noexcept nogil
cdef void read_partitions(SliceParser* parser, int shape, const uint8_t* lists, bint has_ref_idx) noexcept nogil
cdef void read_vector(SliceParser* parser, int list, int block, int width, int height) noexcept nogil
cdef const Differences* differences_of(const SliceParser* parser, const Macroblock* mb, int back) noexcept nogil
cdef Vector read_cabac_difference(
    SliceParser* parser, int list, int block, int width, int height, const char* name
) noexcept nogil
