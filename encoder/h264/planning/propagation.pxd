from bitskip.bitstream.h264.macroblock cimport Vector
from bitskip.encoder.h264.planning.estimate cimport Estimate

cdef void pass_on(Estimate target, const Vector* vectors, int x, int y, float amount) noexcept nogil
