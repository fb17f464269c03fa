from bitskip.bitstream.h264.parser cimport SliceParser

cdef void start_pair(SliceParser* parser) noexcept nogil
cdef void read_paired_macroblock(SliceParser* parser, int is_bottom) noexcept nogil

cdef bint is_skipped(SliceParser* parser, int is_bottom) noexcept nogil
cdef bint read_field_flag(SliceParser* parser) noexcept nogil
