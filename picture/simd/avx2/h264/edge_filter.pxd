from bitskip.picture.h264.kernels cimport CompareMotion, FilterEdge

cdef extern from "bitskip/picture/simd/avx2/h264/edge_filter.h":
    CompareMotion compare_motion "IF_X86(compare_motion)"
    FilterEdge filter_vertical_edge "IF_X86(filter_vertical_edge)"
    FilterEdge filter_horizontal_edge "IF_X86(filter_horizontal_edge)"
