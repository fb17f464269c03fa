from bitskip.encoder.h264.site cimport IntraBlock, IntraMethod, Site

cdef void use_ranked(IntraMethod* method) noexcept
cdef int leaders(int* costs, int count, int shared, int margin) noexcept nogil
cdef int best_block_modes(const Site* site, const IntraBlock* block, int* satds) noexcept nogil
cdef int modes_4x4(const Site* site, const IntraBlock* block) noexcept nogil
cdef int modes_8x8(const Site* site, const IntraBlock* block) noexcept nogil
cdef int satd_16x16(const Site* site, int mode) noexcept nogil
cdef int modes_16x16(const Site* site, int allowed) noexcept nogil
cdef int chroma_modes(const Site* site, int allowed) noexcept nogil
