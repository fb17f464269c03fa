# 9.3.3.1: the context of each bin, as ctxIdx, from the record and its neighbours. For reading and writing.
# ABSENT has the kind I_4X4 and zeros elsewhere, which is what most contexts want of a missing neighbour.
from libc.stdint cimport int8_t, uint8_t, uint16_t, uint64_t
from libc.stdlib cimport abs

from bitskip.bitstream.h264.macroblock cimport B_SKIP, I_8X8, I_PCM, INTER, P_SKIP, Macroblock, Vector, is_intra
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.residual_blocks cimport Block
from bitskip.picture.h264.availability cimport LEFT, TOP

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
    FIELD_FLAG = 70
    LUMA_PATTERN = 73
    CHROMA_PATTERN = 77
    TRANSFORM_SIZE = 399
    # The standard's further contexts, for Cb and Cr in 4:4:4, are two more sets of these.
    CONTEXT_COUNT = 464

cdef enum:
    LARGEST_MVD_SIZE = 127  # two add up to a byte, and half of one is still above every threshold

ctypedef uint8_t* States  # one for each context

cdef struct BlockContexts:  # of one ctxBlockCat
    int coded_flag
    int significant
    int last
    int level
    const uint8_t* significant_increments  # by scan position
    const uint8_t* last_increments
    const uint8_t* later_bin_increments  # by history

cdef struct CodedAround:  # what the coded_block_flags of the neighbours count as
    uint64_t left
    uint64_t top

cdef struct MvdSizes:  # of one macroblock, by list and block: |x| + 256 * |y|, so that one sum serves both
    uint16_t sizes[2][16]

cdef struct MvdsAround:
    MvdSizes* own  # starts as zeros
    const MvdSizes* left
    const MvdSizes* top

cdef int8_t SLOPES[4][CONTEXT_COUNT]
cdef int8_t OFFSETS[4][CONTEXT_COUNT]
cdef BlockContexts BLOCK_CONTEXTS[2][7]  # by field and category
cdef MvdSizes NO_MVDS
# The contexts of coeff_abs_level_minus1 go by a history of the block's levels so far, which starts as 0.
cdef uint8_t[8] FIRST_BIN_INCREMENTS
cdef uint8_t[8] AFTER_ONE
cdef uint8_t[8] AFTER_MORE

cdef void start_contexts(States states, int list_count, int cabac_init_idc, int slice_qp) noexcept nogil
cdef void tabulate() noexcept


cdef inline int skip_context(const Neighbours* around, int list_count) noexcept nogil:
    cdef int skip = P_SKIP if list_count == 1 else B_SKIP
    cdef int left = (around.available & LEFT != 0) & (around.left.kind != skip)
    cdef int top = (around.available & TOP != 0) & (around.top.kind != skip)
    return (P_SKIP_FLAG if list_count == 1 else B_SKIP_FLAG) + left + top


cdef inline int i_type_context(const Neighbours* around) noexcept nogil:
    # Of the first bin, like all that follow unless they take a count of bins.
    return I_TYPE + (around.left.kind > I_8X8) + (around.top.kind > I_8X8)


cdef inline int b_type_context(const Neighbours* around) noexcept nogil:
    cdef int left = (around.available & LEFT != 0) & (around.left.kind < B_SKIP)
    cdef int top = (around.available & TOP != 0) & (around.top.kind < B_SKIP)
    return B_TYPE + left + top


cdef inline int transform_size_context(const Neighbours* around) noexcept nogil:
    return TRANSFORM_SIZE + around.left.transform_8x8 + around.top.transform_8x8


cdef inline int chroma_mode_context(const Neighbours* around, int bin) noexcept nogil:
    if bin:
        return CHROMA_MODE + 3
    return CHROMA_MODE + (around.left.chroma_mode != 0) + (around.top.chroma_mode != 0)


cdef inline int luma_pattern_context(const Neighbours* around, int pattern, int quadrant) noexcept nogil:
    # 9.3.3.1.1.4. Only the earlier quadrants of `pattern` are read. I_PCM must have PCM_PATTERN.
    cdef int left = around.left.coded_block_pattern if around.available & LEFT else 15
    cdef int top = around.top.coded_block_pattern if around.available & TOP else 15
    cdef int is_left_empty = ~(pattern if quadrant & 1 else left) >> (quadrant ^ 1) & 1
    cdef int is_top_empty = ~(pattern if quadrant & 2 else top) >> (quadrant ^ 2) & 1
    return LUMA_PATTERN + is_left_empty + 2 * is_top_empty


cdef inline int chroma_pattern_context(const Neighbours* around, int bin) noexcept nogil:
    cdef int left = around.left.coded_block_pattern >> 4, top = around.top.coded_block_pattern >> 4
    return CHROMA_PATTERN + 4 * bin + (left > bin) + 2 * (top > bin)


cdef inline int qp_delta_context(int previous_delta, int bin) noexcept nogil:
    if bin:
        return QP_DELTA + min(bin + 1, 3)
    return QP_DELTA + (previous_delta != 0)


cdef inline int has_later_reference(const Macroblock* mb, int list, int quadrant) noexcept nogil:
    # Whether a ref_idx above 0 was sent for the quadrant.
    return (mb.ref_idx[list][quadrant] > 0) & ~mb.direct_quadrants >> quadrant


cdef inline int ref_idx_context(
    const Macroblock* mb, const Neighbours* around, int list, int quadrant, int bin
) noexcept nogil:
    # 9.3.3.1.1.6.
    if bin:
        return REF_IDX + min(bin + 3, 5)
    cdef int left = has_later_reference(mb if quadrant & 1 else around.left, list, quadrant ^ 1)
    cdef int top = has_later_reference(mb if quadrant & 2 else around.top, list, quadrant ^ 2)
    return REF_IDX + left + 2 * top


cdef inline const MvdSizes* mvds_of(const Macroblock* neighbour, const MvdSizes* kept) noexcept nogil:
    # They need be kept only for macroblocks of the kind INTER.
    return kept if neighbour.kind == INTER else &NO_MVDS


cdef inline int mvd_sums(const MvdsAround* mvds, int list, int block) noexcept nogil:
    # 9.3.3.1.1.7: the sizes to the left and above, added.
    cdef int left = mvds.own.sizes[list][block - 1] if block & 3 else mvds.left.sizes[list][block + 3]
    return left + (mvds.own.sizes[list][block - 4] if block > 3 else mvds.top.sizes[list][block + 12])


cdef inline int mvd_context(int sums, int component, int bin) noexcept nogil:
    cdef int total = sums >> 8 if component else sums & 255
    cdef int first = MVD_Y if component else MVD_X
    if bin:
        return first + min(bin + 2, 6)
    return first + (total > 2) + (total > 32)


cdef inline void keep_mvd(MvdSizes* own, int list, int block, int width, int height, Vector mvd) noexcept nogil:
    # Later partitions see only the bottom row and the right column.
    cdef int i, sizes = min(abs(mvd.x), LARGEST_MVD_SIZE) + 256 * min(abs(mvd.y), LARGEST_MVD_SIZE)
    cdef uint16_t* first = &own.sizes[list][block]
    for i in range(width):
        first[4 * (height - 1) + i] = sizes
    for i in range(height):
        first[4 * i + width - 1] = sizes


cdef inline uint64_t coded_flags(const Macroblock* mb, const Macroblock* other, bint available) noexcept nogil:
    # 9.3.3.1.1.9.
    if not available:
        return <uint64_t>-1 if is_intra(mb) else 0
    return <uint64_t>-1 if other.kind == I_PCM else other.coded_blocks


cdef inline CodedAround coded_around(const Macroblock* mb, const Neighbours* around) noexcept nogil:
    cdef CodedAround coded
    coded.left = coded_flags(mb, around.left, around.available & LEFT)
    coded.top = coded_flags(mb, around.top, around.available & TOP)
    return coded


cdef inline int coded_flag_context(uint64_t coded_blocks, CodedAround around, const Block* block) noexcept nogil:
    cdef int left = (coded_blocks if block.has_left_inside else around.left) >> block.left & 1
    cdef int top = (coded_blocks if block.has_top_inside else around.top) >> block.top & 1
    return BLOCK_CONTEXTS[0][block.category].coded_flag + left + 2 * top
