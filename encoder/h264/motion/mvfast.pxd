from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.motion.patterns cimport Measure
from bitskip.encoder.h264.site cimport MotionMethod, Search

cdef void use_mvfast(MotionMethod* method) noexcept
cdef int city_blocks(Vector vector) noexcept nogil
cdef void mvfast(Search* search, Measure measure) noexcept nogil
cdef void search_mvfast(Search* search) noexcept nogil
