# The kernels for 9 and 10 bits.
from bitskip.picture.h264.kernels cimport (
    AddBlock, AddBlocks, AddWithDc, FilterEdge, Interpolate, MakeHalves, MeasureAll, Weigh
)

cdef extern from "bitskip/picture/simd/avx2/h264/deep_transform.h":
    MeasureAll satd_all_4x4 "IF_X86(deep_satd_all_4x4)"
    AddBlock add_4x4 "IF_X86(deep_add_4x4)"
    AddBlock add_8x8 "IF_X86(deep_add_8x8)"
    AddBlocks add_4x4_blocks "IF_X86(deep_add_4x4_blocks)"
    AddWithDc add_16x16 "IF_X86(deep_add_16x16)"
    AddWithDc add_chroma "IF_X86(deep_add_chroma)"

cdef extern from "bitskip/picture/simd/avx2/h264/deep_interpolation.h":
    Interpolate interpolate_luma "IF_X86(deep_interpolate_luma)"
    Interpolate interpolate_chroma "IF_X86(deep_interpolate_chroma)"
    Weigh weigh "IF_X86(deep_weigh)"
    MakeHalves make_half_samples "IF_X86(deep_make_half_samples)"

cdef extern from "bitskip/picture/simd/avx2/h264/deep_edge_filter.h":
    FilterEdge filter_vertical_edge "IF_X86(deep_filter_vertical_edge)"
    FilterEdge filter_horizontal_edge "IF_X86(deep_filter_horizontal_edge)"
