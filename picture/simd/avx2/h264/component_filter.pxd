from libc.stdint cimport uint32_t

from bitskip.picture.h264.kernels cimport Thresholds
from bitskip.picture.plane cimport Plane

ctypedef void (*Filter)(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil

cdef extern from "bitskip/picture/simd/avx2/h264/component_filter.h":
    Filter luma_columns "IF_X86(luma_columns)"
    Filter luma_rows "IF_X86(luma_rows)"
    Filter chroma_columns "IF_X86(chroma_columns)"
    Filter chroma_rows "IF_X86(chroma_rows)"
    Filter deep_luma_columns "IF_X86(deep_luma_columns)"
    Filter deep_luma_rows "IF_X86(deep_luma_rows)"
    Filter deep_chroma_columns "IF_X86(deep_chroma_columns)"
    Filter deep_chroma_rows "IF_X86(deep_chroma_rows)"
