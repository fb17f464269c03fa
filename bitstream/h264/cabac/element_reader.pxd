from libc.stdint cimport int8_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.parser cimport SliceParser

cdef enum:  # Table 9-34: ctxIdxOffset
    I_TYPE = 3
    P_SKIP_FLAG = 11
    P_TYPE = 14
    P_INTRA_TYPE = 17
    P_SUB_TYPE = 21
    B_SKIP_FLAG = 24
    B_TYPE = 27
    B_INTRA_TYPE = 32
    B_SUB_TYPE = 36
    MVD_X = 40
    MVD_Y = 47
    REF_IDX = 54
    QP_DELTA = 60
    CHROMA_MODE = 64
    PREDICTED_MODE_FLAG = 68
    REMAINING_MODE = 69
    LUMA_PATTERN = 73
    CHROMA_PATTERN = 77
    TRANSFORM_SIZE = 399

cdef int8_t SLOPES[4][436]
cdef int8_t OFFSETS[4][436]

cdef void start_contexts(SliceParser* parser, int table, int qp) noexcept nogil
cdef void start_engine(SliceParser* parser) noexcept nogil
cdef bint cabac_skip_flag(SliceParser* parser) noexcept nogil
cdef int cabac_macroblock_type(SliceParser* parser) noexcept nogil
cdef int cabac_sub_type(SliceParser* parser) noexcept nogil
cdef bint cabac_transform_size(SliceParser* parser) noexcept nogil
cdef int cabac_intra_mode(SliceParser* parser) noexcept nogil
cdef int cabac_chroma_mode(SliceParser* parser) noexcept nogil
cdef int pattern_bin(SliceParser* parser, int quadrant, int left, int top) noexcept nogil
cdef int cabac_pattern(SliceParser* parser) noexcept nogil
cdef int cabac_qp_delta(SliceParser* parser, int limit) noexcept nogil
cdef int cabac_ref_idx(SliceParser* parser, int list, int quadrant) noexcept nogil
cdef int cabac_vector_difference(SliceParser* parser, int component, int around, const char* name) noexcept nogil
cdef int cabac_escape(SliceParser* parser, int order, const char* name) noexcept nogil

cdef int decide(SliceParser* parser, int context) noexcept nogil
cdef int intra_type(SliceParser* parser, int first, int base, bint in_i_slice) noexcept nogil
cdef int p_type(SliceParser* parser) noexcept nogil
cdef int b_type(SliceParser* parser) noexcept nogil
cdef int b_sub_type(SliceParser* parser) noexcept nogil
cdef bint has_later_reference(const Macroblock* mb, int list, int quadrant) noexcept nogil
