from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.inter.vectors cimport Found

cdef void start_motion(const MbContext* ctx, Macroblock* mb, int shape) noexcept nogil
cdef Found search_partition(const MbContext* ctx, Macroblock* mb, int references, int first, int shape) noexcept nogil
cdef int take_quadrant(const MbContext* ctx, Macroblock* mb, const Macroblock* other, int quadrant) noexcept nogil
cdef int search_shape(const MbContext* ctx, Macroblock* mb, int shape, int references) noexcept nogil
cdef int search_quadrants(const MbContext* ctx, Macroblock* mb, int references, int settled) noexcept nogil
cdef bint may_divide(const MbContext* ctx, const Macroblock* mb, int quadrant, int shape) noexcept nogil
cdef bint is_compact(const MbContext* ctx, const Macroblock* mb, int quadrant) noexcept nogil
