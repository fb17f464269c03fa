from bitskip.picture.h264.kernels cimport AddBlock, AddBlocks, AddWithDc

cdef extern from "bitskip/picture/simd/avx2/h264/transform.h":
    AddBlock add_4x4 "IF_X86(add_4x4)"
    AddBlock add_8x8 "IF_X86(add_8x8)"
    AddBlocks add_4x4_blocks "IF_X86(add_4x4_blocks)"
    AddWithDc add_16x16 "IF_X86(add_16x16)"
    AddWithDc add_chroma "IF_X86(add_chroma)"
