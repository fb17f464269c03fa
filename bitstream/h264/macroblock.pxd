# The macroblock record. The encoder decides it, the writer serialises it, the parser fills it, and
# reconstruction consumes it. Arrays of 4x4 blocks, of 8x8 quadrants and of levels are all in raster order.
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memset

from bitskip.picture.h264.qp cimport qp_bd_offset
from bitskip.picture.shapes cimport SHAPE_HEIGHTS, SHAPE_PARTS, SHAPE_WIDTHS

cdef enum:  # Macroblock.kind
    I_4X4, I_8X8, I_16X16, I_PCM, INTER, P_SKIP, B_SKIP, B_DIRECT

cdef enum:  # Macroblock.shape and sub_shapes
    SHAPE_16X16, SHAPE_16X8, SHAPE_8X16, SHAPE_8X8, SHAPE_8X4, SHAPE_4X8, SHAPE_4X4

cdef enum:  # Indices of total_coeff and bits of coded_blocks, after the 16 luma blocks
    CB_BLOCKS = 16  # and then four of Cr
    LUMA_DC_BLOCK = 24
    CB_DC_BLOCK = 25  # and then Cr's
    LOWER_CHROMA_BLOCKS = 28  # of 4:2:2: four of Cb, then four of Cr

cdef enum:
    QUADRANT_BLOCKS = 0x33  # the bits of the first quadrant's four blocks

cdef enum:
    DC_MODE = 2  # of Intra 4x4, 8x8 and 16x16
    NO_REFERENCE = -1  # ref_idx of a list that is not used
    NO_SLICE = -1  # slice of a macroblock that has not been decoded
    ABSENT_COUNT = 64  # total_coeff of a neighbour that is not available
    ABSENT_REFERENCE = -2  # its ref_idx

cdef struct Vector:  # in quarter samples
    int16_t x
    int16_t y

cdef struct Macroblock:
    uint64_t coded_blocks  # blocks with a level that is not 0; an 8x8 block sets all four of its bits
    int32_t slice  # the same number for all macroblocks of one slice
    uint16_t abs_skipped  # 4x4 blocks whose mode ABS leaves out
    uint8_t kind
    uint8_t shape  # of inter macroblocks: SHAPE_16X16 to SHAPE_8X8
    uint8_t sub_shapes[4]  # when the shape is SHAPE_8X8: SHAPE_8X8 to SHAPE_4X4
    uint8_t direct_quadrants  # bits of the quadrants with direct prediction
    uint8_t transform_8x8
    uint8_t coded_block_pattern
    uint8_t intra_16x16_mode
    uint8_t chroma_mode
    uint8_t qp  # QP'Y as the decoder knows it: without mb_qp_delta, and for I_PCM, the previous one
    uint8_t chroma_qp[2]  # QP'C of Cb and Cr; for I_PCM, those of QPY 0, which the filter wants
    uint8_t filter_idc  # the slice's disable_deblocking_filter_idc
    int8_t filter_offset_a
    int8_t filter_offset_b
    uint8_t is_field  # in a field picture, or in a field pair of MBAFF
    uint8_t is_lossless  # TransformBypassModeFlag
    uint8_t in_switching_slice  # SP or SI
    uint8_t is_si  # mb_type SI, whose kind is I_4X4
    int8_t intra_modes[16]  # an 8x8 block fills its four; DC_MODE for every other kind
    uint8_t total_coeff[36]  # without the DC level where that is coded apart; 16 for I_PCM
    int8_t ref_idx[2][4]  # by list and quadrant; NO_REFERENCE in intra macroblocks
    int8_t ref_pictures[2][4]  # equal for equal pictures, across lists and slices; -1 for none
    Vector vectors[2][16]  # by list and block; zero where the list is not used

ctypedef int32_t* Levels
ctypedef uint16_t* PcmSamples

# The levels of one macroblock. Only blocks named in coded_blocks hold anything.
cdef struct Residual:
    int32_t luma[256]  # 4x4 block b starts at 16 * b, 8x8 block q at 64 * q
    int32_t chroma[2][64]  # AC levels; a block's first is 0, as in Intra 16x16 luma
    int32_t luma_dc[16]
    int32_t chroma_dc[2][16]  # 4 of each, or 8 in 4:2:2
    int32_t lower_chroma[2][64]  # of 4:2:2
    uint16_t pcm[512]  # luma, then Cb, then Cr


cdef inline void clear_macroblock(Macroblock* mb) noexcept nogil:
    # No levels, modes or motion; 16x16. The slice, the kind, the QPs, the filter's fields and the flags stay.
    mb.coded_blocks = mb.abs_skipped = mb.direct_quadrants = mb.transform_8x8 = mb.coded_block_pattern = 0
    mb.intra_16x16_mode = mb.chroma_mode = 0
    mb.shape = SHAPE_16X16
    memset(mb.sub_shapes, SHAPE_8X8, sizeof(mb.sub_shapes))
    memset(mb.intra_modes, DC_MODE, sizeof(mb.intra_modes))
    memset(mb.total_coeff, 0, sizeof(mb.total_coeff))
    memset(mb.ref_idx, NO_REFERENCE, sizeof(mb.ref_idx))
    memset(mb.ref_pictures, NO_REFERENCE, sizeof(mb.ref_pictures))
    memset(mb.vectors, 0, sizeof(mb.vectors))


cdef inline bint is_intra(const Macroblock* mb) noexcept nogil:
    return mb.kind <= I_PCM


cdef inline bint is_coded(const Macroblock* mb, int block) noexcept nogil:
    return mb.coded_blocks >> block & 1


cdef inline int filter_qp(const Macroblock* mb, int depth) noexcept nogil:
    # 8.7.2.2: the QP'Y that deblocking sees and that chroma_qp follows from. I_PCM counts as QPY 0.
    return qp_bd_offset(depth) if mb.kind == I_PCM else mb.qp


cdef inline int raster_block(int index) noexcept nogil:
    # 6.4.3: luma4x4BlkIdx to raster order. It swaps two bits, so it is its own inverse.
    return index & 9 | (index & 2) << 1 | (index & 4) >> 1


cdef inline int quadrant_of(int block) noexcept nogil:
    return block >> 2 & 2 | block >> 1 & 1


cdef inline int first_block_of(int quadrant) noexcept nogil:
    return (quadrant & 2) << 2 | (quadrant & 1) << 1


cdef inline int shape_width(int shape) noexcept nogil:
    # In 4x4 blocks.
    return SHAPE_WIDTHS[shape]


cdef inline int shape_height(int shape) noexcept nogil:
    return SHAPE_HEIGHTS[shape]


cdef inline Vector vector_of(int x, int y) noexcept nogil:
    cdef Vector vector
    vector.x = x
    vector.y = y
    return vector


cdef inline bint same_vector(Vector a, Vector b) noexcept nogil:
    return (a.x == b.x) & (a.y == b.y)


cdef inline int part_count(int shape) noexcept nogil:
    # How many pieces of this shape fill a macroblock, or for the shapes below 8x8 a quadrant.
    return SHAPE_PARTS[shape]


cdef inline int piece_count(int shape) noexcept nogil:
    # NumSubMbPart; 1 for a partition that is not divided.
    return 1 if shape <= SHAPE_8X8 else SHAPE_PARTS[shape]


cdef inline int part_start(int shape, int part) noexcept nogil:
    # The first 4x4 block of a piece, counted from that of the macroblock or quadrant.
    cdef int width = shape_width(shape), height = shape_height(shape)
    if width == height:
        return (part & 1) * width + (part >> 1) * 4 * height
    return part * (width if width < height else 4 * height)
