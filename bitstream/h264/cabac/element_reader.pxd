from bitskip.bitstream.h264.parser cimport SliceParser

cdef void start_engine(SliceParser* parser) noexcept nogil
cdef bint cabac_skip_flag(SliceParser* parser) noexcept nogil
cdef int cabac_macroblock_type(SliceParser* parser) noexcept nogil
cdef int cabac_sub_type(SliceParser* parser) noexcept nogil
cdef bint cabac_transform_size(SliceParser* parser) noexcept nogil
cdef int cabac_intra_mode(SliceParser* parser) noexcept nogil
cdef int cabac_chroma_mode(SliceParser* parser) noexcept nogil
cdef int cabac_pattern(SliceParser* parser) noexcept nogil
cdef int cabac_qp_delta(SliceParser* parser, int limit) noexcept nogil
cdef int cabac_ref_idx(SliceParser* parser, int list, int quadrant) noexcept nogil
cdef int cabac_mvd(SliceParser* parser, int component, int sums, const char* name) noexcept nogil
cdef int cabac_escape(SliceParser* parser, int order, const char* name) noexcept nogil

cdef int read_bin(SliceParser* parser, int context) noexcept nogil
cdef int intra_type(SliceParser* parser, int first, int base, bint in_i_slice) noexcept nogil
cdef int p_type(SliceParser* parser) noexcept nogil
cdef int b_type(SliceParser* parser) noexcept nogil
cdef int b_sub_type(SliceParser* parser) noexcept nogil
