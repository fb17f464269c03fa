from libc.stdint cimport uint8_t, uint64_t

from bitskip.picture.hevc.kernels cimport Kernels, References, Sides, TileCosts
from bitskip.picture.plane cimport Plane

cdef struct Reach:  # how many reference samples are available in each stretch
    int below_left
    int left
    int corner
    int above
    int above_right

cdef short[35] ANGLES

cdef void gather_references(Sides* sides, Plane block, int size, const Reach* reach) noexcept nogil
cdef void end_sides(Sides* sides, int size) noexcept nogil
cdef void smooth_references(
    const Kernels* kernels, References* references, int log2, bint strong
) noexcept nogil
cdef bint is_flat(const uint8_t* side) noexcept nogil
cdef void smooth(References* references, int log2) noexcept nogil
cdef void predict_planar(Plane target, const Sides* sides, int log2) noexcept nogil
cdef void predict_dc(Plane target, const Sides* sides, int log2, bint filter_edges) noexcept nogil
cdef void predict_angular(
    Plane target, const Sides* sides, int size, int mode, bint filter_edges
) noexcept nogil
cdef void predict(Plane target, const Sides* sides, int log2, int mode, int filter_edges) noexcept nogil
cdef void rate_modes(
    Plane source, const References* references, int log2, int tile_log2, uint64_t smoothed, TileCosts* tiles
) noexcept nogil
cdef void install_intra(Kernels* kernels, bint simd) noexcept


cdef inline uint64_t smoothed_modes(int log2) noexcept nogil:
    # Table 8-3: a bit for each luma mode that predicts from smoothed references.
    if log2 == 3:
        return 0x400040005  # planar and the three diagonals
    if log2 == 4:
        return 0x7F1FFF1FD  # all but DC, and those within one of horizontal or vertical
    return 0x7FBFFFBFD if log2 == 5 else 0
