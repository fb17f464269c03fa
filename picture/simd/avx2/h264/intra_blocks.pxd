from libc.stdint cimport uint8_t

from bitskip.picture.h264.kernels cimport MeasureAll, Predict, PredictAll

cdef extern from "bitskip/picture/simd/avx2/h264/intra_blocks.h":
    enum:
        ONE, TWO, THREE, MEAN
    uint8_t TAPS_4X4[9][16]
    uint8_t TAPS_8X8[9][64]

    Predict predict_4x4 "IF_X86(predict_4x4)"
    Predict predict_8x8 "IF_X86(predict_8x8)"
    PredictAll predict_all_4x4 "IF_X86(predict_all_4x4)"
    PredictAll predict_all_8x8 "IF_X86(predict_all_8x8)"
    MeasureAll satd_all_4x4 "IF_X86(satd_all_4x4)"
