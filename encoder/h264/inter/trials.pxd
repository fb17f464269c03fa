from libc.stdint cimport int64_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.inter.partitions cimport Found
from bitskip.encoder.h264.site cimport Candidate, Contest, Site

cdef Candidate* begin_skip(const Site* site, Contest* contest) noexcept nogil
cdef void try_skip(const Site* site, Contest* contest) noexcept nogil
cdef int64_t try_motion(const Site* site, Contest* contest, const Macroblock* motion) noexcept nogil
cdef int64_t try_shape(const Site* site, Contest* contest, Macroblock* motion, int shape) noexcept nogil
cdef int64_t quadrant_cost(const Site* site, Candidate* trial, int quadrant, int bits) noexcept nogil
cdef Found known_quadrant(const Site* site, Macroblock* mb, const Macroblock* undivided, int quadrant) noexcept nogil
cdef void try_divided(const Site* site, Contest* contest, const Macroblock* undivided, int references) noexcept nogil
