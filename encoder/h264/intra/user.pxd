from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.intra.decision cimport IntraBlock, IntraDecision
from bitskip.picture.plane cimport Plane

cdef class BlockDecision(IntraDecision):
    cdef object function
    cdef int frame
    cdef readonly object error

    cdef int modes_4x4(self, const MbContext* ctx, const IntraBlock* block) noexcept nogil
    cdef int ask(self, const MbContext* ctx, const IntraBlock* block) noexcept with gil

cdef object describe(const MbContext* ctx, const IntraBlock* block, int frame)
cdef object samples_of(Plane plane, int width, int height)
