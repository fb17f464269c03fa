from libc.stdint cimport int64_t, uint16_t

from bitskip.bitstream.h264.abs.syntax cimport ModeList
from bitskip.bitstream.h264.macroblock cimport Macroblock, Residual
from bitskip.encoder.h264.context cimport MbContext
from bitskip.reconstruction.h264.samples cimport Target

cdef struct RateAndDistortion:  # of luma or of chroma
    int distortion
    int rate

cdef struct Candidate:  # one way to code the macroblock
    Macroblock mb
    Target target  # its prediction, then its reconstruction, in `samples`
    RateAndDistortion luma
    RateAndDistortion chroma
    int64_t cost
    uint16_t samples[384]
    Residual residual
    ModeList lists[16]  # of its blocks, in ABS format 2

cdef struct Candidates:
    Candidate* best
    Candidate* trial  # free to be overwritten
    bint stopped_early  # at skip, without a search for anything better

cdef void start_candidates(const MbContext* ctx, Candidates* candidates, Candidate* pair) noexcept nogil
cdef Candidate* start_trial(const MbContext* ctx, Candidates* candidates, int kind) noexcept nogil
cdef void keep_if_best(Candidates* candidates) noexcept nogil
cdef void finish_trial(const MbContext* ctx, Candidates* candidates) noexcept nogil
cdef bint fits_16_bits(const MbContext* ctx, const Candidate* candidate) noexcept nogil
cdef void keep_previous_qp(const MbContext* ctx, Candidate* candidate) noexcept nogil
cdef int block_pattern(const Candidate* candidate) noexcept nogil
cdef int pcm_bits(const MbContext* ctx) noexcept nogil
cdef void make_pcm(const MbContext* ctx, Candidate* candidate) noexcept nogil


cdef inline void restore_qp(const MbContext* ctx, Macroblock* mb) noexcept nogil:
    # For a record that is coded anew after a trial without levels.
    mb.qp = ctx.blank.qp
    mb.chroma_qp[0] = mb.chroma_qp[1] = ctx.blank.chroma_qp[0]
