from bitskip.bitstream.hevc.record cimport Record, Square
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.hevc.canvas cimport Canvas

cdef enum:  # rows of Canvas.deblocked, in its margin
    LINE_ABOVE = -1
    LAST_LINE = -2  # of the previous row of tree units, until it becomes the line above

cdef struct Extent:
    int width
    int height

cdef Extent extent_of(const Record* record, int component, Square tree) noexcept nogil
cdef bint has_offsets(const Record* record, int address, int component) noexcept nogil
cdef void undo_borders(
    const Record* record, int address, Plane target, Plane source, Extent extent, int step_x, int step_y
) noexcept nogil
cdef Plane deblocked_at(const Canvas* canvas, int component, Square square) noexcept nogil
cdef void undo_unfiltered(const Canvas* canvas, int component, Square node) noexcept nogil
cdef void offset_tree_unit(const Canvas* canvas, int address, int component) noexcept nogil
cdef void keep_deblocked(const Canvas* canvas, int row, int component) noexcept nogil
cdef void offset_row(const Canvas* canvas, int row) noexcept nogil
