# What a block derives from those to its left and above.
from bitskip.bitstream.hevc.record cimport ABOVE, LEFT, Cell, Record, Square, address_at, cell_at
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
