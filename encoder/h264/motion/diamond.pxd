from bitskip.encoder.h264.site cimport MotionMethod, Search

cdef void use_diamond(MotionMethod* method) noexcept
cdef void search_diamond(Search* search) noexcept nogil
