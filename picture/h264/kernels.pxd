# The table that `dispatch.kernels_for` returns. A Plane of chroma is Cb, with Cr at `cr_of` it.
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint16_t, uint32_t

from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/h264/kernels.h":
    ctypedef struct Scale:  # 8.5.9
        const int32_t* factors  # LevelScale at qP % 6, in raster order
        int shift  # qP / 6

    ctypedef struct Weight:  # 8.4.2.3: (first * a + second * b) >> shift, rounded, plus the offset
        int first
        int second
        int shift
        int offset

    ctypedef struct MotionField:  # of one macroblock
        const int8_t* pictures  # by list and quadrant: equal for equal pictures, -1 for none
        const int16_t* vectors  # by list and 4x4 block: x and y, zero where the list is not used

    ctypedef struct Thresholds:  # 8.7.2.2, for one colour component at 8 bits
        uint8_t clipping[4]  # tC0 by bS
        uint8_t alpha
        uint8_t beta

    ctypedef struct TapTables:  # by mode and sample; see intra_blocks.py
        uint8_t of_4x4[9][16]
        uint8_t of_8x8[9][64]

ctypedef int32_t* Coefficients  # levels, or values on their way through a transform
ctypedef int* Values  # samples or sums, in a kernel's own array
ctypedef void* Predictions  # nine contiguous blocks of samples
ctypedef uint16_t* Keys  # of sixteen modes; see ranking.py
ctypedef const Plane* Planes
ctypedef Thresholds* EdgeThresholds  # of Y, Cb and Cr

cdef enum:  # Chroma formats. The commonest comes first, so that a struct of zeros has it.
    CHROMA_420, CHROMA_422, CHROMA_444, MONOCHROME

# `place` is the block among its neighbours. The column to its left and the row above it, to twice its
# width, must be readable even where they are not available. `target` may be `place` itself.
ctypedef void (*Predict)(Plane target, Plane place, int mode, int available) noexcept nogil
# Fills nine contiguous blocks. Those of modes that are not allowed mean nothing.
ctypedef void (*PredictAll)(void* predictions, Plane place, int available) noexcept nogil
ctypedef void (*MeasureAll)(Plane source, void* predictions, int* satds) noexcept nogil

# Adds to each key how much the samples around the block change along its mode, and returns the least key.
ctypedef int (*WeighModes)(uint16_t* keys, Plane place, int available, int floor) noexcept nogil
# Takes the keys from the modes whose SAD against this one is below the limit. `blocks` has a row for each
# mode's prediction. Returns 65536 times the number of modes that are left, plus their least key.
ctypedef int (*MergeModes)(uint16_t* keys, Plane blocks, int mode, int limit) noexcept nogil

# Scale, transform and add. `coded` has a bit for each 4x4 block whose levels are to be read.
ctypedef void (*AddBlock)(Plane block, const int32_t* levels, Scale scale) noexcept nogil
ctypedef void (*AddBlocks)(Plane area, const int32_t* levels, Scale scale, int coded) noexcept nogil
ctypedef void (*AddWithDc)(
    Plane area, const int32_t* levels, Scale scale, int coded, const int32_t* dc
) noexcept nogil

# Up to 16x16 luma samples. `fraction` is 4 * yFrac + xFrac for luma and 8 * yFrac + xFrac for chroma. With
# `average`, the result is averaged into the target. Up to 16 samples right of the block are read.
ctypedef void (*Interpolate)(
    Plane target, Plane source, int width, int height, int fraction, bint average
) noexcept nogil
ctypedef void (*Weigh)(Plane target, Plane second, int width, int height, const Weight* weight) noexcept nogil
# Fills three Planes with the samples b, h and j of figure 8-4. The width is a multiple of 16 and the height
# is even. It reads 2 samples left of the area and above it, 3 below, and up to 8 to its right.
ctypedef void (*MakeHalves)(const Plane* halves, Plane source, int width, int height) noexcept nogil

# A bit for each 4 samples of edge across which motion differs: 4 vertical edges, then 4 horizontal ones.
# `y_limit` is the least vertical difference that counts: 4 in frames, 2 in fields.
ctypedef uint32_t (*CompareMotion)(MotionField own, MotionField left, MotionField top, int y_limit) noexcept nogil
# One edge of a macroblock, 0 to 3. `bS` has a byte for each quarter; a 4 holds for all of them.
ctypedef void (*FilterEdge)(
    Plane luma, Plane chroma, int edge, uint32_t bS, const Thresholds* thresholds
) noexcept nogil

# One component's edge, which starts at its first q0. `bS` has a byte for each quarter.
ctypedef void (*FilterComponent)(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil

cdef extern from "bitskip/picture/h264/kernels.h":
    ctypedef struct Kernels "H264Kernels":
        Predict predict_4x4
        Predict predict_8x8
        Predict predict_16x16
        Predict predict_chroma
        PredictAll predict_all_4x4
        PredictAll predict_all_8x8
        MeasureAll satd_all_4x4  # of nine contiguous blocks against a source

        WeighModes weigh_modes_4x4  # these five are for ABS format 2
        WeighModes weigh_modes_8x8
        MergeModes merge_modes_4x4
        MergeModes merge_modes_8x8
        MergeModes merge_chroma_modes

        AddBlock add_4x4
        AddBlock add_8x8
        AddBlocks add_4x4_blocks  # of a 16x16 area
        AddWithDc add_16x16  # `dc` holds each block's scaled DC coefficient
        AddWithDc add_chroma  # one component

        Interpolate interpolate_luma
        Interpolate interpolate_chroma
        Weigh weigh
        MakeHalves make_half_samples

        CompareMotion compare_motion
        FilterEdge filter_edge[2]  # vertical, horizontal

    ctypedef struct ComponentFilters:  # each vertical, then horizontal
        FilterComponent luma[2]  # 16 lines, with their own thresholds; also for Cb and Cr of 4:4:4
        FilterComponent chroma[2]  # 8 lines of Cb and 8 of Cr, with the thresholds of Y, Cb and Cr
