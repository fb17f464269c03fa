from libc.stdint cimport uint64_t

from bitskip.picture.hevc.kernels cimport Kernels, Predict, References, Sides, TileCosts
from bitskip.picture.plane cimport Plane, plane_over, sample, set_sample

cdef struct Reach:  # how many reference samples are available in each stretch
    int below_left
    int left
    int corner
    int above
    int above_right

cdef short[35] ANGLES

cdef void gather_references(Sides* sides, Plane block, int size, const Reach* reach) noexcept nogil
cdef void end_sides(Sides* sides, int size, int depth) noexcept nogil
cdef void smooth_references(
    const Kernels* kernels, References* references, int log2, int depth, bint strong
) noexcept nogil
cdef bint is_flat(Plane side) noexcept nogil
cdef void smooth(References* references, int log2, int depth) noexcept nogil
cdef void predict_planar(Plane target, const Sides* sides, int log2) noexcept nogil
cdef void predict_dc(Plane target, const Sides* sides, int log2, bint filter_edges) noexcept nogil
cdef void predict_angular(
    Plane target, const Sides* sides, int size, int mode, bint filter_edges
) noexcept nogil
cdef void predict(Plane target, const Sides* sides, int log2, int mode, int filter_edges) noexcept nogil
cdef void rate_modes(
    Predict predictor,
    Plane source,
    const References* references,
    int log2,
    int tile_log2,
    uint64_t smoothed,
    TileCosts* tiles,
) noexcept nogil
cdef void install_intra(Kernels* kernels) noexcept


cdef inline Plane side_of(const void* samples, int depth) noexcept nogil:
    # One of the two Sides, as a row.
    return plane_over(<void*>samples, 0, depth)


cdef inline int get(Plane side, int index) noexcept nogil:
    return sample(side, index, 0)


cdef inline void put(Plane side, int index, int value) noexcept nogil:
    set_sample(side, index, 0, value)


cdef inline uint64_t smoothed_modes(int log2) noexcept nogil:
    # Table 8-3: a bit for each luma mode that predicts from smoothed references.
    if log2 == 3:
        return 0x400040005  # planar and the three diagonals
    if log2 == 4:
        return 0x7F1FFF1FD  # all but DC, and those within one of horizontal or vertical
    return 0x7FBFFFBFD if log2 == 5 else 0
