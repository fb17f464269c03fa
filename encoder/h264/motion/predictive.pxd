from bitskip.encoder.h264.motion.patterns cimport Walk
from bitskip.encoder.h264.site cimport MotionMethod, Search

cdef void use_predictive(MotionMethod* method) noexcept
cdef void visit_starts(Walk* walk) noexcept nogil
cdef void search_predictively(Search* search) noexcept nogil
cdef void refine_quickly(Search* search) noexcept nogil
