from libc.stdint cimport uint8_t

cdef enum:  # the first context of each syntax element, in I slices
    SAO_MERGE = 0
    SAO_TYPE = 1
    SPLIT_UNIT = 2
    BYPASS_FLAG = 5
    PART_MODE = 6
    LIKELY_MODE = 7
    CHROMA_MODE = 8
    SPLIT_TRANSFORM = 9
    CBF_LUMA = 12
    CBF_CHROMA = 14
    QP_DELTA = 18
    TRANSFORM_SKIP = 20
    LAST_X = 22
    LAST_Y = 40
    CODED_GROUP = 58
    SIGNIFICANT = 62
    GREATER_1 = 104
    GREATER_2 = 128
    CONTEXT_COUNT = 134

cdef struct Contexts:
    uint8_t states[136]

cdef uint8_t[134] INIT_VALUES

cdef void initialise_contexts(Contexts* contexts, int qp) noexcept nogil


cdef inline int split_transform_context(int log2) noexcept nogil:
    return SPLIT_TRANSFORM + 5 - log2


cdef inline int cbf_context(int component, int depth) noexcept nogil:
    return CBF_CHROMA + depth if component else CBF_LUMA + (depth == 0)
