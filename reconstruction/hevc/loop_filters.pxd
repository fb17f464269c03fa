from bitskip.bitstream.hevc.record cimport Cell, Record, Sao, Slice, Square
from bitskip.reconstruction.hevc.reconstruct cimport Canvas
from bitskip.picture.hevc.kernels cimport EdgeLimits
from bitskip.picture.hevc.samples cimport Samples
from bitskip.picture.plane cimport Plane

cdef struct Stripe:  # the edges of one direction in 8 rows of the widest picture, by component
    EdgeLimits limits[3][2120]

cdef struct Extent:
    int width
    int height

cdef bint filters_across(const Record* record, int address, int right, int down) noexcept nogil
cdef EdgeLimits edge_limits(
    const Record* record, const Slice* slice, const Cell* p, const Cell* q, int component
) noexcept nogil
cdef void find_edges(const Record* record, int y, int horizontal, Stripe* stripe) noexcept nogil
cdef void deblock(const Canvas* canvas) noexcept nogil
cdef Extent extent_of(const Record* record, int component, Square tree) noexcept nogil
cdef void undo_borders(
    const Record* record, int address, Plane target, Plane source, Extent extent, int step_x, int step_y
) noexcept nogil
cdef void undo_unfiltered(const Canvas* canvas, const Plane* output, Square node) noexcept nogil
cdef void offset_tree_unit(const Canvas* canvas, const Plane* output, int address) noexcept nogil
cdef Samples with_offsets(const Canvas* canvas, Samples deblocked)
