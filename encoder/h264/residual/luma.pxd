from libc.stdint cimport uint64_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.residual.types cimport Quantisers
from bitskip.encoder.h264.site cimport Candidate, Site
from bitskip.picture.plane cimport Plane

cdef void clear_quadrant(Macroblock* mb, int quadrant) noexcept nogil
cdef uint64_t interleaved(uint64_t by_raster) noexcept nogil
cdef int code_8x8(
    const Site* site, const Quantisers* kinds, Candidate* candidate, int quadrant, Plane prediction
) noexcept nogil
cdef int code_inter_quadrant(const Site* site, Candidate* candidate, int quadrant) noexcept nogil
cdef void code_inter_luma(const Site* site, Candidate* candidate) noexcept nogil
cdef void code_luma_16x16(const Site* site, Candidate* candidate) noexcept nogil
cdef void reconstruct_luma(const Site* site, Candidate* candidate) noexcept nogil
