from bitskip.bitstream.h264.cabac.contexts cimport MvdsAround, MvdSizes
from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector
from bitskip.bitstream.h264.motion cimport Motion
from bitskip.bitstream.h264.neighbours cimport Neighbours

cdef struct BlockRow:  # four 4x4 blocks of a neighbour
    const Macroblock* mb
    int row

cdef struct Pair:  # the macroblock pair being read
    Macroblock* top
    int stride  # from a top macroblock's record to the bottom one's
    bint constrained  # constrained_intra_pred_flag
    int chroma_shift_y
    Neighbours pairs  # the top macroblocks of the pairs around it
    bint is_skipped[2]
    # The rest is about one of its two macroblocks.
    int is_bottom
    bint is_mixed  # whether the left pair is of the other kind, frame or field
    BlockRow beside[4]  # if so, for each row of blocks
    const Macroblock* above
    int samples_available  # for intra prediction
    Macroblock stand_ins[4]  # left, top, top right, top left
    MvdSizes left_mvds
    MvdSizes top_mvds

cdef void find_pairs(Pair* pair, Macroblock* top, int x, int y) noexcept nogil
cdef void find_nearest(Neighbours* around, Pair* pair, int is_bottom) noexcept nogil
cdef void load_neighbours(Neighbours* around, Pair* pair, int is_bottom) noexcept nogil
cdef void load_mvds(MvdsAround* mvds, Pair* pair, MvdSizes* ring, int mask, int place) noexcept nogil
cdef Vector mvp_beside_mixed(
    const Macroblock* mb, const Neighbours* around, const Pair* pair, int list, int block, int width, int height
) noexcept nogil

cdef int line_of(const Pair* pair, int y) noexcept nogil
cdef BlockRow row_at(const Pair* pair, const Macroblock* top, int line) noexcept nogil
cdef Motion rescaled(Motion motion, bint to_field) noexcept nogil
cdef int rescaled_sizes(int sizes, bint to_field) noexcept nogil
cdef void put_motion(Macroblock* stand_in, int block, const Macroblock* source, int source_block) noexcept nogil
cdef const Macroblock* as_above(Pair* pair, int slot, BlockRow found, int first, int end) noexcept nogil
cdef void copy_count(Macroblock* stand_in, int index, const Macroblock* source, int source_index) noexcept nogil
cdef void copy_row(Macroblock* stand_in, const Pair* pair, int row) noexcept nogil
cdef const Macroblock* mixed_left(Pair* pair) noexcept nogil
cdef int usable_left(const Pair* pair) noexcept nogil
cdef int usable(const Pair* pair, const Macroblock* other, int side) noexcept nogil
