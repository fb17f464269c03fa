from libc.stdint cimport int32_t, int64_t, uint8_t

from bitskip.bitstream.h264.macroblock cimport CB_BLOCKS, CB_DC_BLOCK
from bitskip.picture.h264.quantiser cimport Quantiser

ctypedef int32_t* Coefficients
ctypedef const int32_t* ScaleTable
ctypedef int* Costs
ctypedef uint8_t* Bytes

cdef enum:  # rates are in fractions of a bit
    RATE_SHIFT = 8
    BIT = 256

cdef enum:  # sets of bits of coded_blocks
    LUMA_BLOCKS = 0xFFFF
    CHROMA_AC_BLOCKS = 0xFF << CB_BLOCKS
    CHROMA_DC_BLOCKS = 3 << CB_DC_BLOCK

cdef struct Quantisers:  # of intra or of inter macroblocks
    Quantiser luma_4x4
    Quantiser luma_8x8
    Quantiser luma_dc
    Quantiser luma_ac
    Quantiser chroma_dc
    Quantiser chroma_ac

cdef struct RdParameters:  # all that follows from a macroblock's QP and lambda
    int qp  # QP'Y
    int chroma_qp  # QP'C
    int chroma_qp_offset
    int64_t lambda_mode  # in 1/256, for SSD
    int lambda_motion  # its square root, in 1/16, for SAD and SATD
    int chroma_weight  # in 1/16
    Quantisers intra
    Quantisers inter

cdef struct BlockCode:  # what a block's levels come to
    int count  # of those that are not 0
    int rate
    int gain  # in RD cost against an empty block, in the unit of lambda_steps

cdef struct Tuning:  # how a preset quantises one kind of picture
    double lambda_factor  # on the papers' 0.85 * 2^((QP - 12) / 3)
    double intra_rounding  # in steps
    double inter_rounding
    double chroma_weight  # of its distortion, against luma's
    int rdoq
    int max_level
    int chroma_qp_offset
