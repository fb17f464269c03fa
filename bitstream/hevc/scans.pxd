# The order of a block's levels and the contexts of their bins: all that parsing, writing and quantising share.
# Levels come in groups of 4x4. The group in row y and column x has the number 8 * y + x.
from libc.stdint cimport uint8_t, uint16_t, uint64_t

from bitskip.bitstream.hevc.contexts cimport CODED_GROUP, GREATER_1, GREATER_2
from bitskip.picture.bits cimport highest_bit

cdef enum:  # scanIdx
    DIAGONAL_SCAN, HORIZONTAL_SCAN, VERTICAL_SCAN

cdef enum:
    MAX_GREATER_1_FLAGS = 8  # in a group

cdef struct Scan:
    int kind
    int log2
    bint is_chroma
    bint is_transposed  # the last position is sent as (y, x)
    int last_offset  # of the contexts of the last position
    int last_shift
    uint8_t groups[64]  # in scan order
    uint8_t group_order[64]  # the inverse
    uint8_t places[16]  # inside a group, as 4 * y + x
    uint8_t place_order[16]
    uint16_t offsets[16]  # the places, as distances in the block's array
    uint8_t significance[2][4][16]  # see significance_contexts

cdef Scan[24] SCANS

cdef int significance_context(const Scan* scan, int is_later, int neighbours, int place) noexcept
cdef void fill_scan(Scan* scan, bint is_chroma, int log2, int kind) except *


cdef inline int scan_index(bint is_chroma, int log2, int mode) noexcept nogil:
    # 7.4.9.11: the index in SCANS for a block's own size and its prediction mode.
    cdef int kind = VERTICAL_SCAN * (6 <= mode <= 14) + HORIZONTAL_SCAN * (22 <= mode <= 30)
    return 12 * is_chroma + 3 * (log2 - 2) + (kind if log2 + is_chroma <= 3 else 0)


cdef inline uint64_t group_bit(int group) noexcept nogil:
    return <uint64_t>1 << group


cdef inline int group_start(const Scan* scan, int group) noexcept nogil:
    return 4 * ((group >> 3 << scan.log2) + (group & 7))


cdef inline int last_group_order(const Scan* scan, uint64_t groups) noexcept nogil:
    # Of a set that is not empty.
    cdef int order = 0, group
    while groups:
        group = highest_bit(groups)
        order = max(order, scan.group_order[group])
        groups ^= group_bit(group)
    return order


cdef inline int coded_neighbours(uint64_t coded, int group) noexcept nogil:
    # 1 for the group to the right, and 2 for the one below.
    return (coded >> group >> 1 & (group & 7 != 7)) | (coded >> group >> 7 & 2)


cdef inline const uint8_t* significance_contexts(const Scan* scan, int order, int neighbours) noexcept nogil:
    return scan.significance[order > 0][neighbours]


cdef inline int coded_group_context(const Scan* scan, int neighbours) noexcept nogil:
    return CODED_GROUP + 2 * scan.is_chroma + (neighbours != 0)


cdef inline int level_set(const Scan* scan, int order, bint after_large) noexcept nogil:
    # 9.3.4.2.6: ctxSet, chroma's after luma's. `after_large`: the group before flagged a level above 1.
    return (4 if scan.is_chroma else 2 * (order > 0)) + after_large


cdef inline int greater_1_context(int level_set, int run) noexcept nogil:
    return GREATER_1 + 4 * level_set + run


cdef inline int greater_2_context(int level_set) noexcept nogil:
    return GREATER_2 + level_set


cdef inline int next_run(int run, bint is_large) noexcept nogil:
    # greater1Ctx starts at 1, counts levels of 1 up to 3, and stays 0 after a larger one.
    return 0xF8 >> 2 * run & (is_large - 1) & 3


cdef inline int next_rice(int rice, int magnitude) noexcept nogil:
    # 9.3.3.11, after a level that had coeff_abs_level_remaining.
    return rice + ((magnitude > 3 << rice) & (rice < 4))


cdef inline int hides_sign(bint may_hide, int first, int last) noexcept nogil:
    # 1 if a group whose levels span these orders leaves out the sign of the first.
    return may_hide & (last - first > 3)


cdef inline int last_prefix(int position) noexcept nogil:
    if position < 4:
        return position
    return 2 * highest_bit(position) + (position >> (highest_bit(position) - 1) & 1)


cdef inline int last_suffix_length(int prefix) noexcept nogil:
    return max((prefix >> 1) - 1, 0)


cdef inline int remainder_length(int value, int rice) noexcept nogil:
    # The bins of coeff_abs_level_remaining.
    cdef int quotient = value >> rice
    return rice + (quotient + 1 if quotient < 3 else 4 + 2 * highest_bit(quotient - 2))
