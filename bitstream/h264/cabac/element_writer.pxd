from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.writing cimport SliceWriter

cdef uint8_t[23] B_TYPE_LENGTHS
cdef uint8_t[23] B_TYPE_BINS
cdef uint8_t[13] B_SUB_TYPE_LENGTHS
cdef uint8_t[13] B_SUB_TYPE_BINS

cdef void put_macroblock_type(SliceWriter* writer, const Neighbours* around, int mb_type) noexcept nogil
cdef void put_intra_type(SliceWriter* writer, int value, int first, int base, bint in_i_slice) noexcept nogil
cdef void put_b_type(SliceWriter* writer, const Neighbours* around, int length, int bins) noexcept nogil
cdef void put_sub_type(SliceWriter* writer, int sub_type) noexcept nogil
cdef void put_intra_mode(SliceWriter* writer, int mode, int predicted) noexcept nogil
cdef void put_chroma_mode(SliceWriter* writer, const Neighbours* around, int mode) noexcept nogil
cdef void put_pattern(SliceWriter* writer, const Neighbours* around, int pattern) noexcept nogil
cdef void put_qp_delta(SliceWriter* writer, int delta) noexcept nogil
cdef void put_ref_idx(SliceWriter* writer, const Macroblock* mb, const Neighbours* around, int list, int quadrant) noexcept nogil
cdef void put_mvd(SliceWriter* writer, int component, int sums, int value) noexcept nogil
cdef void put_escape(SliceWriter* writer, int order, int value) noexcept nogil
