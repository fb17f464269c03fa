# The leaf processes of HEVC, for 8 to 10 bits. A block with a `log2` is square, and its residuals and
# coefficients are packed in raster order. Each kernel is described at its Python twin.
from libc.stdint cimport int8_t, uint8_t, uint64_t

from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/hevc/types.h":
    enum:
        PLANAR, DC, HORIZONTAL, DIAGONAL, VERTICAL, MODE_COUNT

    ctypedef struct Sides:  # each holds the corner, then twice the block's side, then slack; bytes or words
        uint8_t above[352]
        uint8_t left[352]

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

    ctypedef struct EdgeLimits:  # of four lines across an edge, as for 8 bits
        uint8_t beta
        uint8_t tc  # 0 leaves the edge alone
        uint8_t keep_p  # 1 leaves that side alone
        uint8_t keep_q

    ctypedef struct Tally:  # of the samples that share an offset
        int count
        int error

    enum:  # Interpolation.stage: where the interpolated samples go
        KEEP  # to `kept`, at 14 bits and less KEPT_OFFSET, so that the extremes fit a word
        UNI  # rounded, to the target
        BI  # averaged with `kept`, to the target

    enum:
        KEPT_STRIDE, KEPT_OFFSET
        KEPT_CR  # the column where Cr starts, beside Cb

    ctypedef struct Interpolation:
        int width
        int height
        int fraction_x
        int fraction_y
        int stage

    ctypedef struct Weighting:  # of two kept samples
        int factors[2]
        int rounding
        int shift

    const int8_t LUMA_TAPS[4][8]
    const int8_t CHROMA_TAPS[8][4]

ctypedef Plane* Planes  # of consecutive components
ctypedef void (*Predict)(Plane target, const Sides* sides, int log2, int mode, int filter_edges) noexcept nogil
ctypedef void (*Interpolate)(
    const Plane* targets, const Plane* sources, const Interpolation* block, short* kept
) noexcept nogil
ctypedef void (*LumaFilter)(Plane first, const EdgeLimits* limits) noexcept nogil
ctypedef void (*ChromaFilter)(Plane cb, Plane cr, const EdgeLimits* limits) noexcept nogil

cdef extern from "bitskip/picture/hevc/types.h":
    ctypedef struct Kernels "HevcKernels":
        void (*smooth)(References* references, int log2, int depth) noexcept nogil
        Predict predict
        void (*rate_modes)(
            Predict predictor, Plane source, const References* references, int log2, int tile_log2,
            uint64_t smoothed, TileCosts* tiles,
        ) noexcept nogil

        Interpolate interpolate[2]  # luma, then Cb and Cr together
        void (*average)(Plane target, Plane first, Plane second, int width, int height) noexcept nogil
        void (*weigh)(
            Plane target, const short* first, const short* second, int width, int height, const Weighting* weighting
        ) noexcept nogil

        void (*subtract)(Plane source, Plane prediction, int log2, short* residual) noexcept nogil
        void (*forward)(const Basis* basis, const short* residual, int depth, short* coefficients) noexcept nogil
        uint64_t (*find_groups)(const short* values, int log2, int limit) noexcept nogil
        int (*divide_group)(
            const short* values, int log2, const uint8_t* places, int scale, int shift, int limit, int* quotients
        ) noexcept nogil
        void (*scale)(
            const short* levels, const uint8_t* factors, int count, int step, int shift, short* coefficients
        ) noexcept nogil
        void (*inverse)(
            const Basis* basis, const short* coefficients, int width, int height, int depth, short* residual
        ) noexcept nogil
        void (*add)(Plane target, Plane prediction, int log2, const short* residual) noexcept nogil

        LumaFilter filter_luma[2]  # vertical edges, then horizontal ones
        ChromaFilter filter_chroma[2]

        void (*offset_bands)(
            Plane target, Plane source, int width, int height, int band, const int8_t* offsets
        ) noexcept nogil
        void (*offset_edges)(
            Plane target, Plane source, int width, int height, int step, const int8_t* offsets
        ) noexcept nogil
        void (*tally_edges)(
            Plane original, Plane decoded, int width, int height, int step, Tally* tallies
        ) noexcept nogil
