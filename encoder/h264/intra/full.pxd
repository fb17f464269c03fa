from bitskip.encoder.h264.site cimport IntraBlock, IntraMethod, Site

cdef void use_full(IntraMethod* method, bint joint) noexcept
cdef int all_sizes(const Site* site) noexcept nogil
cdef int all_block_modes(const Site* site, const IntraBlock* block) noexcept nogil
cdef int all_modes(const Site* site, int allowed) noexcept nogil
