from bitskip.bitstream.hevc.record cimport Record, Square
from bitskip.reconstruction.hevc.canvas cimport Canvas

cdef int component_qp(const Record* record, int component, Square square) noexcept nogil
cdef void add_residual(const Canvas* canvas, int component, Square square) noexcept nogil
cdef void reconstruct_block(const Canvas* canvas, int component, Square square) noexcept nogil
cdef void reconstruct_pcm(const Canvas* canvas, Square unit) noexcept nogil
cdef void reconstruct(const Canvas* canvas, Square node) noexcept nogil
