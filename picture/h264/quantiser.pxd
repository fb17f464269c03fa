from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t

from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/picture/h264/quantiser.h":
    ctypedef struct Quantiser:
        const int32_t* scale
        const uint8_t* scan
        int size
        int category
        int shift
        int rounding
        int max_level
        int lambda_steps
        int rdoq

ctypedef void (*Transform)(Plane source, Plane prediction, int32_t* coefficients) noexcept nogil
ctypedef int (*Quantise)(const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels) noexcept nogil
ctypedef uint64_t (*QuantiseAll)(const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels) noexcept nogil
ctypedef int (*Screen)(const Quantiser* quantiser, const int32_t* coefficients) noexcept nogil

cdef extern from "bitskip/picture/h264/quantiser.h":
    ctypedef struct TransformKernels:
        Transform transform_4x4
        Transform transform_quadrant  # four 4x4 blocks, in raster order
        Transform transform_8x8
        Quantise quantise_4x4  # gives a mask, in scan order, of the levels that are not 0
        QuantiseAll quantise_8x8  # the same in raster order
        Screen nonzero_blocks  # a mask of those of four 4x4 blocks that would get a level

    ctypedef int64_t (*WindowSearch)(  # see full.py
        Plane source, Plane reference, int width, int height, const uint16_t* x_costs, const uint16_t* y_costs
    ) noexcept nogil
