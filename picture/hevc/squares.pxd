# The shared distortion kernels, on square blocks of any size.
from bitskip.picture.distortion_table cimport Distortion, copy_block, satd, ssd
from bitskip.picture.plane cimport Plane, at


cdef inline int tile_shape(int log2) noexcept nogil:
    # 4x4, 8x8 or 16x16, as picture/shapes.pxd numbers them.
    return 3 * max(4 - log2, 0)


cdef inline int square_ssd(const Distortion* table, Plane a, Plane b, int log2) noexcept nogil:
    return ssd(table, tile_shape(log2), a, b) if log2 <= 4 else table.plane_ssd(a, b, 1 << log2, 1 << log2)


cdef inline int square_satd(const Distortion* table, Plane a, Plane b, int log2) noexcept nogil:
    # From 4x4 transforms.
    cdef int total = 0, x, y
    for y in range(0, 1 << log2, 16):
        for x in range(0, 1 << log2, 16):
            total += satd(table, tile_shape(log2), at(a, x, y), at(b, x, y))
    return total


cdef inline void copy_square(const Distortion* table, Plane target, Plane source, int log2) noexcept nogil:
    cdef int x, y
    for y in range(0, 1 << log2, 16):
        for x in range(0, 1 << log2, 16):
            copy_block(table, tile_shape(log2), at(target, x, y), at(source, x, y))
