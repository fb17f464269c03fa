from bitskip.bitstream.hevc.record cimport Record, Square
from bitskip.picture.hevc.intra cimport Reach, smoothed_modes
from bitskip.picture.hevc.kernels cimport References, Sides
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.hevc.canvas cimport Canvas

cdef Reach reach_of(const Record* record, Square square) noexcept nogil
cdef void replace_inter_references(
    const Canvas* canvas, int component, Square square, const Reach* reach, Sides* sides
) noexcept nogil
cdef void find_references(
    const Canvas* canvas, int component, Square square, bint smoothed, References* references
) noexcept nogil
cdef void predict_intra(const Canvas* canvas, int component, Square square, int mode) noexcept nogil


cdef inline void predict_block(
    const Canvas* canvas, Plane target, const References* references, int component, int log2, int mode
) noexcept nogil:
    cdef bint smoothed = (component == 0) & (smoothed_modes(log2) >> mode & 1)
    cdef const Sides* sides = &references.smoothed if smoothed else &references.plain
    canvas.kernels.predict(target, sides, log2, mode, component == 0 and log2 < 5)
