from libc.stdint cimport int32_t, int64_t

from bitskip.bitstream.h264.macroblock cimport Levels
from bitskip.picture.plane cimport Plane
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.reconstruction.h264.samples cimport Scaling, Target

cdef struct Switching:  # of an SP or SI slice
    int qs[3]  # QSY, and QSC of Cb and Cr
    bint is_switch  # sp_for_switch_flag, or an SI slice

# For an inter macroblock of an SP slice, once it is predicted, or an SI one. False for a mode that cannot be used.
cdef bint reconstruct_switching(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual, int available,
    const Switching* switching
) noexcept nogil

cdef void forward_4(Levels values, int start, int step) noexcept nogil
cdef void take_prediction(Levels values, Plane block) noexcept nogil
cdef int quantised(int64_t value, int qs, int position, int extra_shift) noexcept nogil
cdef int combined(
    int predicted, int level, int position, int qp, int qs, bint is_switch, int is_dc
) noexcept nogil
cdef void combine_block(
    Levels values, const int32_t* levels, int first, int qp, int qs, bint is_switch
) noexcept nogil
cdef void switch_chroma(
    const Target* target, const Scaling* scaling, const Macroblock* mb, const Residual* residual,
    const Switching* switching, int component
) noexcept nogil
