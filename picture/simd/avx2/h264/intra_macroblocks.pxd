from bitskip.picture.h264.kernels cimport Predict

cdef extern from "bitskip/picture/simd/avx2/h264/intra_macroblocks.h":
    Predict predict_16x16 "IF_X86(predict_16x16)"
    Predict predict_chroma "IF_X86(predict_chroma)"
