# What merging and vector prediction share. `side` is a reference picture list: 0 or 1.
#
#     B2 |     B1 | B0
#     ---+--------+
#        | block  |
#     A1 |        |
#     ---+--------+
#     A0
from libc.stdint cimport int8_t
from libc.stdlib cimport abs
from libc.string cimport memcmp, memcpy

from bitskip.bitstream.hevc.neighbours cimport (
    has_above, has_above_left, has_above_right, has_below_left, has_left
)
from bitskip.bitstream.hevc.record cimport (
    INTER, MAX_SLOTS, UNUSED, Motion, PredictionBlock, Record, Square, Vector, cell_index, square_at
)
from bitskip.picture.plane cimport clip3

cdef enum:
    A0, A1, B0, B1, B2

cdef enum:
    LONG_TERM = 0  # in place of a distance, which is never 0

cdef struct MotionField:  # what a picture keeps of its motion for later ones
    Motion* blocks  # at the first sample of each 16x16 block
    int columns
    int distances[MAX_SLOTS]  # by slot: the picture's order count less that of its reference

cdef struct InterSlice:
    int list_count  # 0 in I slices
    int ref_counts[2]
    int8_t slots[2][MAX_SLOTS]  # by ref_idx
    int merge_candidates
    bint mvd_l1_zero
    bint no_backward  # NoBackwardPredFlag
    int collocated_from_l0
    MotionField* own
    const MotionField* collocated  # or NULL


cdef inline Motion no_motion() noexcept nogil:
    cdef Motion motion
    motion.mv[0].x = motion.mv[0].y = motion.mv[1].x = motion.mv[1].y = 0
    motion.ref_idx[0] = motion.ref_idx[1] = motion.slots[0] = motion.slots[1] = UNUSED
    return motion


cdef inline void use_list(
    Motion* motion, const InterSlice* inter, int side, int ref_idx, Vector mv
) noexcept nogil:
    motion.mv[side] = mv
    motion.ref_idx[side] = ref_idx
    motion.slots[side] = inter.slots[side][ref_idx]


cdef inline bint same_vector(Vector a, Vector b) noexcept nogil:
    return memcmp(&a, &b, sizeof(Vector)) == 0


cdef inline bint same_motion(const Motion* a, const Motion* b) noexcept nogil:
    return memcmp(a, b, sizeof(Motion)) == 0


cdef inline int scaled_part(int part, int factor) noexcept nogil:
    cdef int product = factor * part
    return clip3(-32768, 32767, (product + 127 + (product < 0)) >> 8)


cdef inline Vector scaled(Vector mv, int given, int wanted) noexcept nogil:
    # Equations 8-179 to 8-183: from one distance to another. Both are LONG_TERM, or neither.
    if given == wanted:
        return mv
    cdef int td = clip3(-128, 127, given), tb = clip3(-128, 127, wanted)
    cdef int factor = clip3(-4096, 4095, (tb * ((16384 + (abs(td) >> 1)) // td) + 32) >> 6)
    mv.x = scaled_part(mv.x, factor)
    mv.y = scaled_part(mv.y, factor)
    return mv


cdef inline int neighbour_x(const PredictionBlock* block, int which) noexcept nogil:
    return block.x + (block.width if which == B0 else block.width - 1 if which == B1 else -1)


cdef inline int neighbour_y(const PredictionBlock* block, int which) noexcept nogil:
    return block.y + (block.height if which == A0 else block.height - 1 if which == A1 else -1)


cdef inline Motion* neighbour(const Record* record, const PredictionBlock* block, int which) noexcept nogil:
    # 6.4.2: NULL if it is not available, or intra.
    cdef Square corner = square_at(block.x, block.y, 2)
    cdef bint is_available
    if which == A0:
        is_available = has_below_left(record, corner, block.height)
    elif which == A1:
        is_available = has_left(record, corner)
    elif which == B0:
        is_available = has_above_right(record, corner, block.width)
    elif which == B1:
        is_available = has_above(record, corner)
    else:
        is_available = has_above_left(record, corner)
    cdef int index = cell_index(record, neighbour_x(block, which), neighbour_y(block, which))
    return record.motion + index if is_available and record.cells[index].flags & INTER else NULL


cdef inline PredictionBlock* add_block(Record* record, int x, int y, int width, int height) noexcept nogil:
    cdef PredictionBlock* block = record.blocks + record.block_count
    record.block_count += 1
    block.x, block.y, block.width, block.height = x, y, width, height
    return block


cdef inline void store_motion(const Record* record, const PredictionBlock* block) noexcept nogil:
    # Down the right edge and back along the lower one: no neighbour lies anywhere else.
    cdef Motion* place = record.motion + cell_index(record, block.x + block.width - 1, block.y)
    cdef int stride = record.tools.width >> 2, i
    for i in range((block.height >> 2) - 1):
        memcpy(place, &block.motion, sizeof(Motion))
        place += stride
    for i in range(block.width >> 2):
        memcpy(place - i, &block.motion, sizeof(Motion))
