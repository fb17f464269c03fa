# The deblocking filter on one component at a time, for the formats that `Kernels.filter_edge` does not serve.
from libc.stdint cimport uint32_t

from bitskip.picture.h264.kernels cimport ComponentFilters, Thresholds
from bitskip.picture.plane cimport Plane

cdef const ComponentFilters* component_filters_for(int depth) noexcept nogil

cdef void make_tables() noexcept
cdef void filter_luma(Plane edge, uint32_t bS, const Thresholds* thresholds, bint vertical) noexcept nogil
cdef void filter_chroma(Plane edge, uint32_t bS, const Thresholds* thresholds, bint vertical) noexcept nogil
cdef void filter_luma_columns(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil
cdef void filter_luma_rows(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil
cdef void filter_chroma_columns(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil
cdef void filter_chroma_rows(Plane edge, uint32_t bS, const Thresholds* thresholds) noexcept nogil
