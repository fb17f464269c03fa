from libc.stdint cimport int32_t

from bitskip.bitstream.h264.macroblock cimport Levels
from bitskip.picture.plane cimport Plane
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.reconstruction.h264.samples cimport Scaling, Target

# As `place_levels`.
cdef void bypassed_residual(Levels values, const Macroblock* mb, const Residual* residual, int chroma_rows) noexcept nogil
# After any inter prediction. False for an intra mode that cannot be used.
cdef bint reconstruct_lossless(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual, int available,
    bint is_old_x264
) noexcept nogil

cdef void accumulate(Levels values, int stride, int width, int height, int down) noexcept nogil
cdef void add_values(Plane area, const int32_t* values, int stride, int width, int height) noexcept nogil
