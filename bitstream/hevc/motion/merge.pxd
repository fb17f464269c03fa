from libc.stdint cimport uint8_t

from bitskip.bitstream.hevc.motion.candidates cimport InterSlice
from bitskip.bitstream.hevc.record cimport Motion, PredictionBlock, Record, Square

cdef struct MergeList:
    Motion candidates[5]
    int count

cdef uint8_t[12][2] COMBINATIONS

cdef Motion* merge_neighbour(const Record* record, const PredictionBlock* block, int which) noexcept nogil
cdef void add_unless_repeated(
    MergeList* merges, const Motion* motion, const Motion* first, const Motion* second
) noexcept nogil
cdef void add_spatial(
    MergeList* merges, const Record* record, Square unit, const PredictionBlock* block, int index
) noexcept nogil
cdef void add_temporal(
    MergeList* merges, const Record* record, const InterSlice* inter, const PredictionBlock* block
) noexcept nogil
cdef void add_combined(MergeList* merges, int index) noexcept nogil
cdef Motion zero_candidate(const InterSlice* inter, int rank) noexcept nogil
cdef void merge_motion(
    const Record* record, const InterSlice* inter, Square unit, PredictionBlock* block, int index
) noexcept nogil
