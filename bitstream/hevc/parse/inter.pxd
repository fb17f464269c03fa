from libc.stdint cimport uint8_t

from bitskip.bitstream.hevc.parse.parser cimport Parser
from bitskip.bitstream.hevc.record cimport PredictionBlock, Square, Vector

cdef enum:  # part_mode
    PART_2Nx2N, PART_2NxN, PART_Nx2N, PART_NxN, PART_2NxnU, PART_2NxnD, PART_nLx2N, PART_nRx2N

cdef enum:  # inter_pred_idc
    PRED_L0, PRED_L1, PRED_BI

cdef uint8_t[8][2] FIRST_BLOCKS

cdef int decode_part_mode(Parser* parser, int log2) noexcept nogil
cdef int parse_merge_index(Parser* parser) noexcept nogil
cdef int parse_direction(Parser* parser, Square unit, const PredictionBlock* block) noexcept nogil
cdef int parse_ref_idx(Parser* parser, int side) noexcept nogil
cdef int parse_mvd_part(Parser* parser, bint is_above_1) noexcept nogil
cdef Vector parse_mvd(Parser* parser) noexcept nogil
cdef void parse_motion(Parser* parser, Square unit, PredictionBlock* block) noexcept nogil
cdef void parse_skipped_unit(Parser* parser, Square unit) noexcept nogil
cdef void parse_inter_unit(Parser* parser, Square unit) noexcept nogil
