from libc.stdint cimport uint8_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.reconstruction.h264.samples cimport Scaling, Target

cdef void set_scaling(Scaling* scaling, const uint8_t* weights) noexcept nogil
cdef int chroma_qp_of(int qp, int offset, int depth) noexcept nogil

cdef void add_luma_residual(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual
) noexcept nogil
cdef void add_chroma_residual(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual
) noexcept nogil
cdef void add_residual(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual
) noexcept nogil

cdef int norm_adjust_4x4(int m, int x, int y) noexcept nogil
cdef int norm_adjust_8x8(int m, int x, int y) noexcept nogil
