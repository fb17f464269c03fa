from bitskip.picture.h264.kernels cimport Interpolate, MakeHalves, Weigh

cdef extern from "bitskip/picture/simd/avx2/h264/interpolation.h":
    Interpolate interpolate_luma "IF_X86(interpolate_luma)"
    Interpolate interpolate_chroma "IF_X86(interpolate_chroma)"
    Weigh weigh "IF_X86(weigh)"
    MakeHalves make_half_samples "IF_X86(make_half_samples)"
