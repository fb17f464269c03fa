# What a block derives from those to its left and above.
from bitskip.bitstream.hevc.record cimport (
    ABOVE, ABOVE_LEFT, ABOVE_RIGHT, LEFT, SKIPPED, Record, Square, address_at, cell_at, z_order
)
from bitskip.picture.hevc.kernels cimport DC, HORIZONTAL, PLANAR, VERTICAL

cdef enum:
    SAME_AS_LUMA = 4  # of intra_chroma_pred_mode

cdef struct LikelyModes:
    int modes[3]


cdef inline int inside_tree(const Record* record, int position) noexcept nogil:
    return position & ((1 << record.tools.tree_log2) - 1)


cdef inline int tree_neighbours(const Record* record, Square square) noexcept nogil:
    return record.tree_units[address_at(record, square.x, square.y)].neighbours


cdef inline bint has_left(const Record* record, Square square) noexcept nogil:
    return inside_tree(record, square.x) != 0 or tree_neighbours(record, square) & LEFT != 0


cdef inline bint has_above(const Record* record, Square square) noexcept nogil:
    return inside_tree(record, square.y) != 0 or tree_neighbours(record, square) & ABOVE != 0


cdef inline bint has_above_left(const Record* record, Square square) noexcept nogil:
    if inside_tree(record, square.x):
        return has_above(record, square)
    return tree_neighbours(record, square) & (LEFT if inside_tree(record, square.y) else ABOVE_LEFT) != 0


cdef inline bint has_above_right(const Record* record, Square corner, int width) noexcept nogil:
    # 6.4.1, for a block of this width. In a tree unit, what is earlier in z-order is available.
    cdef int x = inside_tree(record, corner.x), y = inside_tree(record, corner.y)
    cdef bint is_inside = x + width < 1 << record.tools.tree_log2
    if corner.x + width >= record.tools.width:
        return False
    if y == 0:
        return tree_neighbours(record, corner) & (ABOVE if is_inside else ABOVE_RIGHT) != 0
    return is_inside and z_order(x + width, y - 1) < z_order(x, y)


cdef inline bint has_below_left(const Record* record, Square corner, int height) noexcept nogil:
    cdef int x = inside_tree(record, corner.x), y = inside_tree(record, corner.y)
    if y + height >= 1 << record.tools.tree_log2 or corner.y + height >= record.tools.height:
        return False
    return z_order(x - 1, y + height) < z_order(x, y) if x else has_left(record, corner)


cdef inline int skipped_neighbours(const Record* record, Square unit) noexcept nogil:
    # 9.3.4.2.2: the context of cu_skip_flag.
    cdef int left = has_left(record, unit) and cell_at(record, unit.x - 1, unit.y).flags & SKIPPED != 0
    cdef int above = has_above(record, unit) and cell_at(record, unit.x, unit.y - 1).flags & SKIPPED != 0
    return left + above


cdef inline int smaller_neighbours(const Record* record, Square node) noexcept nogil:
    # 9.3.4.2.2: the context of split_cu_flag.
    cdef int left = has_left(record, node) and cell_at(record, node.x - 1, node.y).unit_log2 < node.log2
    cdef int above = has_above(record, node) and cell_at(record, node.x, node.y - 1).unit_log2 < node.log2
    return left + above


cdef inline LikelyModes likely_modes(const Record* record, Square block) noexcept nogil:
    # 8.4.2: candModeList.
    cdef LikelyModes likely
    cdef int left = DC, above = DC
    if has_left(record, block):
        left = cell_at(record, block.x - 1, block.y).luma_mode
    if inside_tree(record, block.y):
        above = cell_at(record, block.x, block.y - 1).luma_mode
    if left != above:
        likely.modes[0] = left
        likely.modes[1] = above
        likely.modes[2] = PLANAR if min(left, above) > PLANAR else DC if max(left, above) > DC else VERTICAL
    elif left > DC:
        likely.modes[0] = left
        likely.modes[1] = 2 + ((left + 29) & 31)
        likely.modes[2] = 2 + ((left - 1) & 31)
    else:
        likely.modes[0] = PLANAR
        likely.modes[1] = DC
        likely.modes[2] = VERTICAL
    return likely


cdef inline int likely_index(const LikelyModes* likely, int mode) noexcept nogil:
    # mpm_idx, or -1.
    return (mode == likely.modes[0]) + 2 * (mode == likely.modes[1]) + 3 * (mode == likely.modes[2]) - 1


cdef inline int likely_modes_below(const LikelyModes* likely, int mode) noexcept nogil:
    return (likely.modes[0] < mode) + (likely.modes[1] < mode) + (likely.modes[2] < mode)


cdef inline int chroma_mode_of(int code, int luma_mode) noexcept nogil:
    # 8.4.3: from intra_chroma_pred_mode.
    if code == SAME_AS_LUMA:
        return luma_mode
    cdef int mode = PLANAR if code == 0 else VERTICAL if code == 1 else HORIZONTAL if code == 2 else DC
    return 34 if mode == luma_mode else mode
