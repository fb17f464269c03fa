from bitskip.picture.h264.kernels cimport MergeModes, WeighModes

cdef extern from "bitskip/picture/simd/avx2/h264/ranking.h":
    WeighModes weigh_modes_4x4 "IF_X86(weigh_modes_4x4)"
    WeighModes weigh_modes_8x8 "IF_X86(weigh_modes_8x8)"
    MergeModes merge_modes_4x4 "IF_X86(merge_modes_4x4)"
    MergeModes merge_modes_8x8 "IF_X86(merge_modes_8x8)"
    MergeModes merge_chroma_modes "IF_X86(merge_chroma_modes)"
