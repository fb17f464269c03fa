from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.intra.decision cimport IntraBlock, IntraDecision
from bitskip.picture.plane cimport Plane

cdef struct Activity:
    int horizontal
    int vertical
    int diagonal


cdef class EdgeActivity(IntraDecision):
    cdef bint decides_luma, decides_chroma
    cdef int luma_thresholds[64]
    cdef int chroma_thresholds[64]

    cdef int modes_4x4(self, const MbContext* ctx, const IntraBlock* block) noexcept nogil
    cdef int chroma_modes(self, const MbContext* ctx, int allowed) noexcept nogil

cdef int ac_sum(int* values, int size) noexcept nogil
cdef Activity edge_activity(Plane block, int size) noexcept nogil
cdef int closest_direction(const MbContext* ctx, const IntraBlock* block) noexcept nogil
cdef int further_modes(Activity activity, int closest, int threshold) noexcept nogil
cdef int chroma_rule(Activity cb, Activity cr, int threshold) noexcept nogil
