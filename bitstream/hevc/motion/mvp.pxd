from bitskip.bitstream.hevc.motion.candidates cimport InterSlice
from bitskip.bitstream.hevc.record cimport Motion, PredictionBlock, Record, Vector

ctypedef Motion** Neighbours  # each may be NULL

cdef bint find_vector(Neighbours around, int count, int side, int slot, Vector* mv) noexcept nogil
cdef bint find_scaled_vector(
    Neighbours around, int count, int side, int slot, const int* distances, Vector* mv
) noexcept nogil
cdef Vector predict_vector(
    const Record* record, const InterSlice* inter, const PredictionBlock* block, int side, int ref_idx, int choice
) noexcept nogil
