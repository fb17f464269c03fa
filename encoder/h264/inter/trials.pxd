from libc.stdint cimport int64_t

from bitskip.bitstream.h264.macroblock cimport Macroblock
from bitskip.encoder.h264.candidates cimport Candidate, Candidates
from bitskip.encoder.h264.context cimport MbContext

cdef enum:  # sets of transform sizes
    TRANSFORM_4X4 = 1
    TRANSFORM_8X8 = 2
    BOTH_TRANSFORMS = 3

cdef void try_skip(const MbContext* ctx, Candidates* candidates) noexcept nogil
cdef void try_direct(const MbContext* ctx, Candidates* candidates, int transforms) noexcept nogil
cdef int64_t try_motion(const MbContext* ctx, Candidates* candidates, const Macroblock* motion, int transforms) noexcept nogil
cdef int64_t try_shape(const MbContext* ctx, Candidates* candidates, Macroblock* motion, int shape) noexcept nogil
cdef int64_t quadrant_cost(const MbContext* ctx, Candidate* trial, int quadrant, int rate) noexcept nogil
cdef void try_divided(const MbContext* ctx, Candidates* candidates, const Macroblock* undivided, int references) noexcept nogil
