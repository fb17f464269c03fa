from libc.stdint cimport uint16_t

from bitskip.picture.h264.formats cimport chroma_width
from bitskip.picture.h264.kernels cimport MONOCHROME
from bitskip.picture.plane cimport cr_of, plane_over
from bitskip.reconstruction.h264.samples cimport Target

cdef enum:
    MACROBLOCK_SAMPLES = 768  # at most


cdef inline Target over_buffer(const Target* target, uint16_t* buffer) noexcept nogil:
    # The same macroblock with its samples in a buffer of MACROBLOCK_SAMPLES.
    cdef Target scratch = target[0]
    scratch.luma = plane_over(buffer, 16, target.luma.depth)
    scratch.chroma = plane_over(buffer + 256, 2 * chroma_width(target.chroma_format), target.chroma.depth)
    return scratch


cdef inline Target plane_target(const Target* target, int plane) noexcept nogil:
    # One plane of 4:4:4, as if it were luma.
    cdef Target own = target[0]
    if plane:
        own.luma = target.chroma if plane == 1 else cr_of(target.chroma)
    own.chroma_format = MONOCHROME
    return own
