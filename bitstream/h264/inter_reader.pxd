from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.bitstream.h264.parser cimport SliceParser

ctypedef uint8_t* PartitionLists  # for each partition, the lists that it uses

cdef void infer_skipped(SliceParser* parser) noexcept nogil
cdef void read_inter_prediction(SliceParser* parser, int mb_type) noexcept nogil

cdef void set_ref_idx(SliceParser* parser, int list, int block, int width, int height, int ref_idx) noexcept nogil
cdef void infer_direct(SliceParser* parser) noexcept nogil
cdef void find_mvds(SliceParser* parser) noexcept nogil
cdef void read_16x16(SliceParser* parser, int lists) noexcept nogil
cdef void read_sub_types(SliceParser* parser, PartitionLists lists) noexcept nogil
cdef int read_ref_idx(SliceParser* parser, int list, int block) noexcept nogil
cdef void read_partitions(SliceParser* parser, int shape, PartitionLists lists, bint has_ref_idx) noexcept nogil
cdef void read_vector(SliceParser* parser, int list, int block, int width, int height) noexcept nogil
cdef Vector read_mvd(SliceParser* parser, int list, int block, int width, int height) noexcept nogil
