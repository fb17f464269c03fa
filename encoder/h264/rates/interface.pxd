from libc.stdint cimport int32_t, uint64_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.residual_blocks cimport STEP_COUNT, Block
from bitskip.bitstream.h264.writing cimport SliceWriter
from bitskip.encoder.h264.context cimport MAX_REFS, MbContext
from bitskip.encoder.h264.residual.types cimport BIT, BlockCode, Quantiser

cdef enum:
    LONGEST_MVD = 16384  # in quarter samples

ctypedef const uint8_t* MvdRates  # in quarters of a bit, by a component of the difference

cdef struct RateTables:
    int intra_mode[2]  # of Intra 4x4 and 8x8: another mode, the most probable one
    int mode_16x16[4]
    int chroma_mode[4]
    int shape[7]  # of mb_type, or below 8x8 of sub_mb_type; for 8x8, of mb_type and four sub_mb_type
    int undivided_quadrant
    int bipred  # more than one list alone
    int ref_idx[2][MAX_REFS]
    MvdRates mvd
    # What it takes to bring a group of blocks into the stream even if they are empty.
    int quadrant_4x4
    int quadrant_8x8
    int luma_ac
    int chroma_dc
    int chroma_ac

cdef uint8_t[2 * LONGEST_MVD + 1] GOLOMB_RATES
cdef const Block* BLOCK_AT[STEP_COUNT]  # by its bit of coded_blocks


cdef class Rates:
    cdef RateTables tables
    cdef const SliceWriter* writer
    cdef const Neighbours* around

    cdef void start_slice(self, const SliceWriter* writer, const Neighbours* around) noexcept nogil
    cdef void start_macroblock(self) noexcept nogil
    cdef int pattern_bit(self, const Macroblock* mb, int quadrant) noexcept nogil
    cdef int header(self, const Macroblock* mb) noexcept nogil
    cdef BlockCode block(
        self, const Quantiser* quantiser, const Macroblock* mb, int block,
        const int32_t* coefficients, int32_t* levels, int significant,
    ) noexcept nogil
    cdef BlockCode block_8x8(
        self, const Quantiser* quantiser, Macroblock* mb, int quadrant,
        const int32_t* coefficients, int32_t* levels, uint64_t nonzero,
    ) noexcept nogil

cdef void tabulate() noexcept
cdef uint64_t in_scan_order(uint64_t by_raster, const uint8_t* places) noexcept nogil


cdef inline const RateTables* rate_tables(const MbContext* ctx) noexcept nogil:
    return &(<Rates>ctx.rates).tables


cdef inline int header_rate(const MbContext* ctx, const Macroblock* mb) noexcept nogil:
    return (<Rates>ctx.rates).header(mb)


cdef inline int mvd_rate(const MbContext* ctx, Vector vector, Vector mvp) noexcept nogil:
    cdef MvdRates rates = rate_tables(ctx).mvd
    return (rates[vector.x - mvp.x] + rates[vector.y - mvp.y]) * (BIT >> 2)


cdef inline int pattern_rate(const MbContext* ctx, const Macroblock* mb, int quadrant) noexcept nogil:
    return (<Rates>ctx.rates).pattern_bit(mb, quadrant)
