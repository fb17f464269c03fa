from libc.stdint cimport int32_t

from bitskip.picture.h264.kernels cimport Coefficients, Scale
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.reconstruction.h264.samples cimport Scaling, Target

cdef void add_422_residual(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual
) noexcept nogil

cdef void scale_422_dc(Coefficients dc, const int32_t* levels, Scale scale) noexcept nogil
