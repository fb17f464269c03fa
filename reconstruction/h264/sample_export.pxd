from libc.stdint cimport int32_t, uint16_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.reconstruction.h264.samples cimport References, Scaling, Target

# Each fills 256 luma, 64 Cb and 64 Cr values, in raster order. `target` is the macroblock in its picture,
# reconstructed and not yet deblocked. I_PCM has no prediction: its samples are its residual.
cdef void export_prediction(
    int32_t* values, const Target* target, const References* references, const Macroblock* mb, int available
) noexcept nogil
cdef void export_residual(
    int32_t* values, const Target* target, const Scaling* scaling, const Macroblock* mb,
    const Residual* residual
) noexcept nogil

cdef Target over_buffer(const Target* target, uint16_t* buffer, int depth) noexcept nogil
cdef void read_out(int32_t* values, const Target* scratch, int zero) noexcept nogil
cdef void predict_intra(
    const Target* scratch, const Target* target, const Macroblock* mb, int available
) noexcept nogil
