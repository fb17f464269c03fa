from libc.stdint cimport uint16_t

from bitskip.bitstream.h264.abs.syntax cimport ModeList, rank_context
from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.bitstream.h264.neighbours cimport Neighbours
from bitskip.bitstream.h264.slice_parameters cimport SliceParameters
from bitskip.picture.h264.kernels cimport MergeModes
from bitskip.picture.h264.ranking cimport NO_KEY
from bitskip.picture.plane cimport Plane
from bitskip.reconstruction.h264.samples cimport Target

cdef enum:
    NO_NEIGHBOUR = 9  # in place of its mode

cdef struct Ranking:  # a list in the making. A decoder needs it only as far as the rank that it reads.
    uint16_t keys[16]  # by mode
    uint16_t predictions[9 * 64]
    Plane blocks  # of `predictions`, each as one row
    MergeModes merge
    int limit  # modes whose predictions differ by a lower SAD are merged
    int next  # the key of the next entry, or NO_KEY when the list is whole
    bint is_chroma
    ModeList* list

cdef uint16_t PRIORS[10][16]
cdef uint16_t LOWEST_KEYS[16]
cdef uint16_t BANS[16][16]

cdef void start_luma_list(
    Ranking* ranking, ModeList* list, const SliceParameters* slice, const Target* target, const Macroblock* mb,
    const Neighbours* around, int block, int qp,
) noexcept nogil
cdef void start_chroma_list(
    Ranking* ranking, ModeList* list, const Target* target, const Neighbours* around, int chroma_qp
) noexcept nogil

cdef int left_mode(const Macroblock* mb, const Neighbours* around, int block) noexcept nogil
cdef int top_mode(const Macroblock* mb, const Neighbours* around, int block) noexcept nogil


cdef inline void extend_list(Ranking* ranking) noexcept nogil:
    cdef ModeList* list = ranking.list
    cdef int rank = list.count, key = ranking.next
    cdef int rest = ranking.merge(ranking.keys, ranking.blocks, key & 15, ranking.limit)
    ranking.next = rest & NO_KEY
    list.modes[rank] = key & 15
    list.count = rank + 1
    if not ranking.is_chroma:
        list.contexts[rank] = rank_context(rank, rest >> 16, (ranking.next >> 4) - (key >> 4))


cdef inline void finish_list(Ranking* ranking) noexcept nogil:
    while ranking.next != NO_KEY:
        extend_list(ranking)
