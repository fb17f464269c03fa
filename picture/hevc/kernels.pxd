# The leaf processes of HEVC, for 8-bit samples. Blocks are square, with sides of 1 << log2, and their residuals
# and coefficients are packed in raster order. Each kernel is described at its Python twin.
from libc.stdint cimport int8_t, uint8_t, uint64_t

from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/hevc/types.h":
    enum:
        PLANAR, DC, HORIZONTAL, DIAGONAL, VERTICAL, MODE_COUNT

    ctypedef struct Sides:  # each holds the corner, then twice the block's side, then slack
        uint8_t above[176]
        uint8_t left[176]

    ctypedef struct References:
        Sides plain
        Sides smoothed

    ctypedef struct TileCosts:
        int of_mode[36]

    ctypedef struct Basis:  # a transform's matrix, in the four layouts that kernels multiply by
        short rows[1024]
        short columns[1024]
        short row_pairs[1024]  # each two rows interleaved
        short column_pairs[1024]
        int log2

    ctypedef struct EdgeLimits:  # of one edge of an 8x8 luma block
        uint8_t beta
        uint8_t tc  # 0 leaves the edge alone
        uint8_t keep_p  # 1 leaves that side alone
        uint8_t keep_q

    ctypedef struct Tally:  # of the samples that share an offset
        int count
        int error

ctypedef void (*EdgeFilter)(Plane first, const EdgeLimits* limits, int count) noexcept nogil

cdef struct Kernels:
    void (*smooth)(References* references, int log2) noexcept nogil
    void (*predict)(Plane target, const Sides* sides, int log2, int mode, int filter_edges) noexcept nogil
    void (*rate_modes)(
        Plane source, const References* references, int log2, int tile_log2, uint64_t smoothed, TileCosts* tiles
    ) noexcept nogil

    void (*subtract)(Plane source, Plane prediction, int log2, short* residual) noexcept nogil
    void (*forward)(const Basis* basis, const short* residual, short* coefficients) noexcept nogil
    uint64_t (*find_groups)(const short* values, int log2, int limit) noexcept nogil
    int (*divide_group)(
        const short* values, int log2, const uint8_t* places, int scale, int shift, int limit, int* quotients
    ) noexcept nogil
    void (*scale)(
        const short* levels, const uint8_t* factors, int count, int step, int shift, short* coefficients
    ) noexcept nogil
    void (*inverse)(
        const Basis* basis, const short* coefficients, int width, int height, short* residual
    ) noexcept nogil
    void (*add)(Plane target, Plane prediction, int log2, const short* residual) noexcept nogil

    EdgeFilter filter_luma[2]  # vertical edges, then horizontal ones
    EdgeFilter filter_chroma[2]

    void (*offset_bands)(
        Plane target, Plane source, int width, int height, int band, const int8_t* offsets
    ) noexcept nogil
    void (*offset_edges)(
        Plane target, Plane source, int width, int height, int step, const int8_t* offsets
    ) noexcept nogil
    void (*tally_edges)(
        Plane original, Plane decoded, int width, int height, int step, Tally* tallies
    ) noexcept nogil
