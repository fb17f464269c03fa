from libc.stdint cimport int32_t

from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.reconstruction.h264.samples cimport References, Scaling, Target

# Each fills the values of luma, Cb and Cr, each in raster order. `target` is the macroblock in its picture,
# reconstructed and not yet deblocked. I_PCM has no prediction: its samples are its residual.
# Of 4:4:4, only inter prediction is made for all planes at once.
cdef void export_prediction(
    int32_t* values, const Target* target, const References* references, const Macroblock* mb, int available
) noexcept nogil
cdef void export_residual(
    int32_t* values, const Target* target, const Scaling* scaling, const Macroblock* mb,
    const Residual* residual
) noexcept nogil

cdef void read_out(int32_t* values, const Target* target, int zero) noexcept nogil
cdef void predict_intra(
    const Target* scratch, const Target* target, const Macroblock* mb, int available
) noexcept nogil
