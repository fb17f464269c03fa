from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint64_t

from bitskip.picture.plane cimport Plane

cdef extern from "bitskip/encoder/h264/residual/quantiser.h":
    ctypedef struct Quantiser:
        const int32_t* scale
        const uint8_t* scan
        int size
        int shift
        int rounding
        int max_level
        int bit_price
        bint rdoq

ctypedef int32_t* Coefficients

cdef struct Quantisers:  # of intra or of inter macroblocks
    Quantiser luma_4x4
    Quantiser luma_8x8[4]  # CAVLC codes an 8x8 block as four interleaved ones
    Quantiser luma_dc
    Quantiser luma_ac
    Quantiser chroma_dc
    Quantiser chroma_ac

cdef struct Quality:  # all that follows from one QP in one kind of picture
    int qp  # QP'Y
    int chroma_qp  # QP'C
    int64_t bit_price  # lambda, in 1/256: a cost is 256 * SSD + bit_price * bits
    int chroma_weight  # in 1/16
    int search_price  # its square root, in 1/16, for SAD and SATD
    Quantisers intra
    Quantisers inter

cdef struct BlockCode:
    int16_t count  # TotalCoeff
    int16_t bits
    int worth  # the distortion that the levels save, less the price of their bits

ctypedef void (*Transform)(Plane source, Plane prediction, int32_t* coefficients) noexcept nogil
ctypedef int (*Quantise)(const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels) noexcept nogil
ctypedef uint64_t (*QuantiseAll)(const Quantiser* quantiser, const int32_t* coefficients, int32_t* levels) noexcept nogil
ctypedef int (*Screen)(const Quantiser* quantiser, const int32_t* coefficients) noexcept nogil

cdef struct TransformKernels:
    Transform transform_4x4
    Transform transform_quadrant  # four 4x4 blocks, in raster order
    Transform transform_8x8
    Quantise quantise_4x4  # gives the bits, in coding order, of the levels that are not 0
    QuantiseAll quantise_8x8  # the same in raster order
    Screen loud_blocks  # the bits of those of four 4x4 blocks that would get a level

cdef struct Tuning:  # how a preset quantises one kind of picture
    double lambda_factor  # on the papers' 0.85 * 2^((QP - 12) / 3)
    double intra_rounding  # in steps
    double inter_rounding
    double chroma_weight  # of its distortion, against luma's
    bint rdoq
    int max_level
