from bitskip.encoder.h264.site cimport IntraBlock, IntraMethod, Site
from bitskip.picture.plane cimport Plane

cdef struct Activity:
    int horizontal
    int vertical
    int diagonal

cdef void use_edge(IntraMethod* method, bint luma, bint chroma) noexcept
cdef int ac_sum(int* values, int size) noexcept nogil
cdef Activity edge_activity(Plane block, int size) noexcept nogil
cdef int closest_direction(const Site* site, const IntraBlock* block) noexcept nogil
cdef int further_modes(Activity activity, int closest, int threshold) noexcept nogil
cdef int luma_modes(const Site* site, const IntraBlock* block) noexcept nogil
cdef int chroma_rule(Activity cb, Activity cr, int threshold) noexcept nogil
cdef int chroma_modes(const Site* site, int allowed) noexcept nogil
