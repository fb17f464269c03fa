from bitskip.encoder.h264.site cimport MotionMethod, Search, Site, StoredSads

cdef void use_reuse(MotionMethod* method) noexcept
cdef StoredSads* stored_at(const Site* site, int ref_idx, int x, int y) noexcept nogil
cdef int shared_sad(const Search* search, int x, int y) noexcept nogil
cdef int reused_sad(const Search* search, int x, int y) noexcept nogil
cdef void search_with_reuse(Search* search) noexcept nogil
cdef void refine_from_prediction(Search* search) noexcept nogil
