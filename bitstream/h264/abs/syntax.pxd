# What ABS format 2 adds to a slice and to a macroblock. docs/abs-format.md defines it.
from libc.stdint cimport int8_t, uint8_t, uint16_t

cdef enum:  # the bits of SliceParameters.abs_steps
    RANKED_LUMA = 1
    RANKED_CHROMA = 2
    SCAN_BY_MODE = 4
    JOINT_TYPE = 8
    FIXED_QP = 16
    TOOL_BLOCKS = 32  # a tool lists modes or predicts
    # With any of these, the luma modes of Intra 4x4 and 8x8 follow the levels.
    LATE_MODES = RANKED_LUMA | SCAN_BY_MODE | TOOL_BLOCKS

cdef enum:
    # Ranks take over the contexts of field macroblocks, which format 2 does not have.
    FIRST_RANK_CONTEXT = 277
    LEAD_CLASSES = 5
    RANK_CONTEXTS = 60

cdef struct ModeList:  # the modes that a block can send, the likeliest first
    uint8_t count  # 0 where the mode is sent as in the standard
    int8_t modes[9]
    uint16_t contexts[9]  # under CABAC: of the bin that says whether the mode comes after that entry

ctypedef ModeList* ModeLists  # of a macroblock, at each block's first 4x4 block

cdef struct Surroundings:  # what the samples around a macroblock say before any of it is read
    ModeList chroma
    int type_table


cdef inline int rank_of(const ModeList* list, int mode) noexcept nogil:
    cdef int rank = 0
    while rank + 1 < list.count and list.modes[rank] != mode:
        rank += 1
    return rank


cdef inline int listed_modes(const ModeList* list) noexcept nogil:
    # As a set of bits.
    cdef int rank, modes = 0
    for rank in range(list.count):
        modes |= 1 << list.modes[rank]
    return modes


cdef inline int rank_context(int rank, int rivals, int lead) noexcept nogil:
    # `rivals` modes may still follow the entry, and it costs `lead` less than the best of them.
    cdef int crowd = (rivals > 1) + (rivals > 2) + (rivals > 4)
    return FIRST_RANK_CONTEXT + (4 * min(rank, 2) + crowd) * LEAD_CLASSES + min(lead >> 3, LEAD_CLASSES - 1)
