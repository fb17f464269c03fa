# 7.3.5.3: the one walk over a macroblock's blocks of levels, for reading and writing with CAVLC and CABAC.
#
#     walk = start_walk(slice, mb)
#     while walk.remaining:
#         block = next_block(&walk)
from libc.stdint cimport uint8_t, uint16_t, uint64_t
from libc.string cimport memset

from bitskip.bitstream.h264.macroblock cimport I_16X16, Levels, Macroblock, Residual
from bitskip.bitstream.h264.neighbours cimport Neighbours, mean_count
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.picture.bits cimport lowest_bit
from bitskip.picture.h264.kernels cimport CHROMA_422

cdef enum:  # Table 9-42: ctxBlockCat. The last is the standard's CHROMA_DC with eight levels.
    LUMA_DC, LUMA_AC, LUMA_4X4, CHROMA_DC, CHROMA_AC, LUMA_8X8, CHROMA_422_DC

cdef enum:  # how luma is divided
    IN_4X4, IN_16X16, IN_8X8_INTERLEAVED, IN_8X8

cdef enum:  # the steps of a walk: luma DC, 16 of luma, 2 of chroma DC, and 8 or 16 of chroma AC
    LUMA_STEPS = 1
    CHROMA_DC_STEPS = 17
    CHROMA_AC_STEPS = 19
    STEP_COUNT = 35

cdef struct Block:
    uint8_t scan[64]  # where each of its levels lies, from `levels_of` on
    uint64_t mask  # its bits of coded_blocks
    uint16_t offset  # of its levels in a Residual, in bytes
    uint8_t category  # LUMA_4X4 for each of the four scans that CAVLC makes of an 8x8 block
    uint8_t size  # maxNumCoeff
    uint8_t is_8x8
    uint8_t index  # in total_coeff and coded_blocks
    uint8_t left  # the same of the blocks next to it
    uint8_t top
    uint8_t has_left_inside  # whether they are in its own macroblock
    uint8_t has_top_inside

cdef struct Walk:
    const Block* blocks
    uint64_t remaining  # a bit for each step

cdef Block BLOCKS[2][2][4][STEP_COUNT]  # by field, 4:2:2, the division of luma and step
cdef uint64_t STEPS[2][4][48]  # by 4:2:2, the division of luma and coded_block_pattern

cdef const uint8_t* scan_for(bint is_field, const uint8_t* frame_scan, const uint8_t* field_scan) noexcept
cdef void describe(Block* block, int category, int index, Levels levels, const uint8_t* scan, int size) noexcept
cdef void describe_luma(Block* block, int step, int division, bint is_field) noexcept
cdef int chroma_index(int plane, int x, int y) noexcept nogil
cdef void describe_chroma(Block* block, int plane, int x, int y, int rows, const uint8_t* scan) noexcept
cdef void describe_walk(Block* blocks, bint is_field, bint is_422, int division) noexcept
cdef uint64_t steps_of(bint is_422, int division, int pattern) noexcept
cdef void tabulate() noexcept


cdef inline Walk start_walk(const SliceParameters* slice, const Macroblock* mb) noexcept nogil:
    cdef Walk walk
    cdef int is_422 = slice.chroma_format == CHROMA_422
    cdef int division = IN_16X16 if mb.kind == I_16X16 else IN_4X4
    if mb.transform_8x8:
        division = IN_8X8 if slice.cabac else IN_8X8_INTERLEAVED
    walk.blocks = BLOCKS[mb.is_field][is_422][division]
    walk.remaining = STEPS[is_422][division][mb.coded_block_pattern]
    return walk


cdef inline const Block* next_block(Walk* walk) noexcept nogil:
    cdef const Block* block = walk.blocks + lowest_bit(walk.remaining)
    walk.remaining &= walk.remaining - 1
    return block


cdef inline Levels levels_of(const Residual* residual, const Block* block) noexcept nogil:
    return <Levels>(<char*>residual + block.offset)


cdef inline Levels start_levels(Macroblock* mb, Residual* residual, const Block* block) noexcept nogil:
    # For a reader that has found that the block has levels: marks it and clears them.
    cdef Levels levels = levels_of(residual, block)
    if not block.is_8x8:
        memset(levels, 0, 16 * sizeof(levels[0]))
    elif not mb.coded_blocks & block.mask:
        memset(levels, 0, 64 * sizeof(levels[0]))
    mb.coded_blocks |= block.mask
    return levels


cdef inline int predicted_count(const Macroblock* mb, const Neighbours* around, const Block* block) noexcept nogil:
    # 9.2.1: nC, but for chroma DC.
    return mean_count(
        (mb if block.has_left_inside else around.left).total_coeff[block.left],
        (mb if block.has_top_inside else around.top).total_coeff[block.top],
    )
