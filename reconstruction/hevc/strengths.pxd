from bitskip.bitstream.hevc.record cimport Motion, PredictionBlock, Record, Square, Vector
from bitskip.reconstruction.hevc.canvas cimport Canvas

cdef bint filters_across(const Record* record, int address, int right, int down) noexcept nogil
cdef bint is_filtered(const Record* record, int borders, int direction, int x, int y) noexcept nogil
cdef bint is_near(Vector a, Vector b) noexcept nogil
cdef bint moves_alike(const Motion* p, const Motion* q) noexcept nogil
cdef void mark_prediction_edge(const Canvas* canvas, const PredictionBlock* block, int direction) noexcept nogil
cdef void raise_edge(const Canvas* canvas, int direction, int x, int y, int log2, int bS) noexcept nogil
cdef void mark_transform_edges(const Canvas* canvas, Square node, int borders) noexcept nogil
cdef void mark_edges(const Canvas* canvas, int address) noexcept nogil
