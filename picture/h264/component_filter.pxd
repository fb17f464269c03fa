# The deblocking filter on one component at a time, for the formats that `Kernels.filter_edge` does not serve.
from libc.stdint cimport uint32_t

from bitskip.picture.h264.kernels cimport Thresholds
from bitskip.picture.plane cimport Plane

# `edge` starts at its first q0. `bS` has a byte for each quarter.
ctypedef void (*FilterComponent)(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil

cdef struct ComponentFilters:  # each vertical, then horizontal
    FilterComponent luma[2]  # 16 lines, with their own thresholds; also for Cb and Cr of 4:4:4
    FilterComponent chroma[2]  # 8 lines of Cb and 8 of Cr, with the thresholds of Y, Cb and Cr

cdef const ComponentFilters* component_filters_for(int depth) noexcept nogil

cdef void filter_luma(Plane edge, uint32_t bS, const Thresholds* thresholds, bint vertical) noexcept nogil
cdef void filter_chroma(Plane edge, uint32_t bS, const Thresholds* thresholds, bint vertical) noexcept nogil
cdef void filter_luma_columns(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil
cdef void filter_luma_rows(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil
cdef void filter_chroma_columns(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil
cdef void filter_chroma_rows(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil
