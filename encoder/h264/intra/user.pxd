from bitskip.encoder.h264.site cimport IntraBlock, Site
from bitskip.picture.plane cimport Plane

cdef class BlockDecision:
    cdef object function
    cdef int frame
    cdef readonly object error

cdef int ask_user(const Site* site, const IntraBlock* block) noexcept with gil
cdef object describe(const Site* site, const IntraBlock* block, int frame)
cdef object samples_of(Plane plane, int width, int height)
