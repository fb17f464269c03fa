# 8.4.1: motion vector prediction. A partition is its first 4x4 block and its width and height in blocks.
# Of the current macroblock, only the partitions before it in decoding order are read.
from bitskip.bitstream.h264.macroblock cimport (
    ABSENT_REFERENCE, Macroblock, Vector, quadrant_of, raster_block, same_vector, vector_of,
)
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.tables cimport ABSENT

cdef struct Motion:
    Vector vector
    int ref_idx

cdef struct MotionAround:  # the standard's A, B and C
    Motion left
    Motion top
    Motion corner


cdef inline Motion motion_at(const Macroblock* mb, int list, int block) noexcept nogil:
    cdef Motion motion
    motion.vector = mb.vectors[list][block]
    motion.ref_idx = mb.ref_idx[list][quadrant_of(block)]
    return motion


cdef inline bint has_top_right(int block, int width) noexcept nogil:
    # Of a partition below the first row: whether the block above its right end's neighbour comes before it.
    return (block & 3) + width < 4 and raster_block(block + width - 4) < raster_block(block)


cdef inline MotionAround motion_around(
    const Macroblock* mb, const Neighbours* around, int list, int block, int width
) noexcept nogil:
    # 8.4.1.3.2.
    cdef MotionAround near
    cdef bint reaches_right = (block & 3) + width == 4
    cdef int corner = block + width - 4
    near.left = motion_at(mb, list, block - 1) if block & 3 else motion_at(around.left, list, block + 3)
    if block < 4:
        near.top = motion_at(around.top, list, block + 12)
        near.corner = motion_at(around.top_right, list, 12) if reaches_right else motion_at(around.top, list, corner + 16)
        if near.corner.ref_idx == ABSENT_REFERENCE:
            near.corner = motion_at(around.top, list, block + 11) if block else motion_at(around.top_left, list, 15)
    else:
        near.top = motion_at(mb, list, block - 4)
        if has_top_right(block, width):
            near.corner = motion_at(mb, list, corner)
        else:
            near.corner = motion_at(mb, list, block - 5) if block & 3 else motion_at(around.left, list, block - 1)
    return near


cdef inline int median(int a, int b, int c) noexcept nogil:
    return max(min(a, b), min(max(a, b), c))


cdef inline Vector median_vector(MotionAround near, int ref_idx) noexcept nogil:
    # 8.4.1.3.1.
    cdef int matches = (
        (near.left.ref_idx == ref_idx) | (near.top.ref_idx == ref_idx) << 1 | (near.corner.ref_idx == ref_idx) << 2
    )
    if matches == 1 or near.top.ref_idx == ABSENT_REFERENCE and near.corner.ref_idx == ABSENT_REFERENCE:
        return near.left.vector
    if matches == 2:
        return near.top.vector
    if matches == 4:
        return near.corner.vector
    return vector_of(
        median(near.left.vector.x, near.top.vector.x, near.corner.vector.x),
        median(near.left.vector.y, near.top.vector.y, near.corner.vector.y),
    )


cdef inline Vector mvp_from(MotionAround near, int block, int width, int height, int ref_idx) noexcept nogil:
    # 8.4.1.3.
    cdef Motion favoured
    if width * height == 8:
        if width == 4:
            favoured = near.top if block == 0 else near.left
        else:
            favoured = near.left if block == 0 else near.corner
        if favoured.ref_idx == ref_idx:
            return favoured.vector
    return median_vector(near, ref_idx)


cdef inline Vector predicted_vector(
    const Macroblock* mb, const Neighbours* around, int list, int block, int width, int height, int ref_idx
) noexcept nogil:
    # mvp.
    return mvp_from(motion_around(mb, around, list, block, width), block, width, height, ref_idx)


cdef inline bint stops_skip(Motion motion) noexcept nogil:
    return motion.ref_idx == ABSENT_REFERENCE or motion.ref_idx == 0 and same_vector(motion.vector, vector_of(0, 0))


cdef inline Vector skip_vector(const Neighbours* around) noexcept nogil:
    # 8.4.1.1: the vector of P_Skip, whose ref_idx is 0.
    cdef MotionAround near = motion_around(&ABSENT, around, 0, 0, 4)
    return vector_of(0, 0) if stops_skip(near.left) or stops_skip(near.top) else median_vector(near, 0)


cdef inline void set_vectors(Macroblock* mb, int list, int block, int width, int height, Vector vector) noexcept nogil:
    cdef int x, y
    cdef Vector* row = &mb.vectors[list][block]
    for y in range(height):
        if width == 4:
            for x in range(4):
                row[x] = vector
        else:
            row[0] = row[width - 1] = vector
        row += 4


cdef inline void set_reference(
    Macroblock* mb, int list, int block, int width, int height, int ref_idx, int picture
) noexcept nogil:
    # In every quadrant that the partition touches.
    cdef int first = quadrant_of(block), right = first + (width >> 2), below = height >> 2 << 1
    mb.ref_idx[list][first] = mb.ref_idx[list][right] = ref_idx
    mb.ref_idx[list][first + below] = mb.ref_idx[list][right + below] = ref_idx
    mb.ref_pictures[list][first] = mb.ref_pictures[list][right] = picture
    mb.ref_pictures[list][first + below] = mb.ref_pictures[list][right + below] = picture
