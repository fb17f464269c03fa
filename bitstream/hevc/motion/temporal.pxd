from bitskip.bitstream.hevc.motion.candidates cimport InterSlice, MotionField
from bitskip.bitstream.hevc.record cimport PredictionBlock, Record, Vector

cdef void keep_motion(const Record* record, MotionField* field) noexcept nogil
cdef bint collocated_vector(
    const InterSlice* inter, int x, int y, int side, int distance, Vector* mv
) noexcept nogil
cdef bint temporal_vector(
    const Record* record, const InterSlice* inter, const PredictionBlock* block, int side, int ref_idx, Vector* mv
) noexcept nogil
