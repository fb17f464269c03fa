from libc.stdint cimport uint8_t

cdef enum:  # the first context of each syntax element
    SAO_MERGE = 0
    SAO_TYPE = 1
    SPLIT_UNIT = 2
    BYPASS_FLAG = 5
    PART_MODE = 6
    LIKELY_MODE = 10
    CHROMA_MODE = 11
    SPLIT_TRANSFORM = 12
    CBF_LUMA = 15
    CBF_CHROMA = 17
    QP_DELTA = 21
    TRANSFORM_SKIP = 23
    LAST_X = 25
    LAST_Y = 43
    CODED_GROUP = 61
    SIGNIFICANT = 65
    GREATER_1 = 107
    GREATER_2 = 131
    SKIP_FLAG = 137
    PRED_MODE = 140
    MERGE_FLAG = 141
    MERGE_INDEX = 142
    INTER_PRED = 143
    REF_INDEX = 148
    MVD_GREATER_0 = 150
    MVD_GREATER_1 = 151
    MVP_FLAG = 152
    ROOT_CBF = 153
    CONTEXT_COUNT = 154

cdef struct Contexts:
    uint8_t states[160]

cdef uint8_t[3][154] INIT_VALUES

cdef void initialise_contexts(Contexts* contexts, int init_type, int qp) noexcept nogil


cdef inline int split_transform_context(int log2) noexcept nogil:
    return SPLIT_TRANSFORM + 5 - log2


cdef inline int cbf_context(int component, int depth) noexcept nogil:
    return CBF_CHROMA + depth if component else CBF_LUMA + (depth == 0)
