from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.parser cimport SliceParser

cdef void start_slice_data(SliceParser* parser, int cabac_init_idc) noexcept nogil
cdef void read_macroblock(SliceParser* parser) noexcept nogil
cdef void read_after_skip(SliceParser* parser, bint is_skipped) noexcept nogil
cdef bint has_next_macroblock(SliceParser* parser) noexcept nogil
cdef void read_intra_mode(SliceParser* parser, int block) noexcept nogil

cdef bint read_skipped(SliceParser* parser) noexcept nogil
cdef void read_macroblock_layer(SliceParser* parser) noexcept nogil
cdef void read_levels(SliceParser* parser) noexcept nogil
cdef void take_16x16_type(Macroblock* mb, int mb_type) noexcept nogil
cdef void read_luma_modes(SliceParser* parser) noexcept nogil
cdef void read_chroma_mode(SliceParser* parser) noexcept nogil
cdef void read_intra_prediction(SliceParser* parser, int mb_type) noexcept nogil
cdef bint read_transform_size(SliceParser* parser) noexcept nogil
cdef int read_pattern(SliceParser* parser) noexcept nogil
cdef void read_qp(SliceParser* parser) noexcept nogil
