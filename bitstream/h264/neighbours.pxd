# The macroblocks around the current one (6.4.9), and what is predicted from them. All rules read them
# as if the picture were progressive: MBAFF has a loader of its own, which makes its neighbours look so.
#
#     top_left (D) | top (B) | top_right (C)
#         left (A) |   mb
from bitskip.bitstream.h264.macroblock cimport ABSENT_COUNT, DC_MODE, Macroblock, is_intra
from bitskip.bitstream.h264.tables cimport ABSENT
from bitskip.picture.h264.availability cimport LEFT, TOP, TOP_LEFT, TOP_RIGHT

cdef enum:
    UNUSABLE_MODE = -1  # in MBAFF, of a block that constrained_intra_pred_flag rules out

cdef struct Neighbours:  # one that is not available points to ABSENT, which spares most branches
    const Macroblock* left
    const Macroblock* top
    const Macroblock* top_right
    const Macroblock* top_left
    int available
    int intra_available  # the same, less what constrained_intra_pred_flag rules out


cdef inline const Macroblock* neighbour_if(
    Neighbours* around, const Macroblock* other, bint is_available, int side, bint constrained
) noexcept nogil:
    if not is_available:
        return &ABSENT
    around.available |= side
    if not constrained or is_intra(other):
        around.intra_available |= side
    return other


cdef inline void find_neighbours(
    Neighbours* around, const Macroblock* mb, int x, int y, int stride, bint constrained
) noexcept nogil:
    # `mb` lies in its picture's array, `stride` records to a row, with its slice set. Those not yet decoded
    # must hold NO_SLICE.
    cdef const Macroblock* top = mb - stride
    cdef int own = mb.slice
    around.available = around.intra_available = 0
    around.left = neighbour_if(around, mb - 1, x > 0 and (mb - 1).slice == own, LEFT, constrained)
    around.top = neighbour_if(around, top, y > 0 and top.slice == own, TOP, constrained)
    around.top_left = neighbour_if(around, top - 1, x > 0 and y > 0 and (top - 1).slice == own, TOP_LEFT, constrained)
    around.top_right = neighbour_if(
        around, top + 1, x + 1 < stride and y > 0 and top[1].slice == own, TOP_RIGHT, constrained
    )


cdef inline int predicted_intra_mode(const Macroblock* mb, const Neighbours* around, int block) noexcept nogil:
    # 8.3.1.1, and 8.3.2.1 given an 8x8 block's first 4x4 block.
    cdef int left, top
    if block & 3:
        left = mb.intra_modes[block - 1]
    elif around.intra_available & LEFT:
        left = around.left.intra_modes[block + 3]
    else:
        return DC_MODE
    if block > 3:
        top = mb.intra_modes[block - 4]
    elif around.intra_available & TOP:
        top = around.top.intra_modes[block + 12]
    else:
        return DC_MODE
    return DC_MODE if left == UNUSABLE_MODE else min(left, top)


cdef inline int mean_count(int left, int top) noexcept nogil:
    cdef int total = left + top
    return (total + 1) >> 1 if total < ABSENT_COUNT else total & (ABSENT_COUNT - 1)


cdef inline int predicted_luma_count(const Macroblock* mb, const Neighbours* around, int block) noexcept nogil:
    # 9.2.1: nC.
    return mean_count(
        mb.total_coeff[block - 1] if block & 3 else around.left.total_coeff[block + 3],
        mb.total_coeff[block - 4] if block > 3 else around.top.total_coeff[block + 12],
    )
