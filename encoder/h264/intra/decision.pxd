from libc.stdint cimport uint8_t

from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.rates.interface cimport rate_tables
from bitskip.picture.h264.intra_modes cimport BLOCK_MODES, DC
from bitskip.picture.plane cimport Plane, at, plane_over

cdef struct IntraBlock:  # a 4x4 or 8x8 block whose mode is to be chosen
    Plane source
    Plane place  # among its reconstructed neighbours
    uint8_t* predictions  # of all nine modes
    int index
    int size
    int available
    int allowed  # modes
    int predicted_mode
    const int* rates  # by mode, where modes are sent by rank; else NULL

cdef enum:
    ONLY_DC = 1 << DC | 1 << BLOCK_MODES  # as an answer for a 4x4 block: DC, even where it is not allowed

cdef int[8] RING
cdef int[9] RING_PLACES


cdef class IntraDecision:
    cdef public IntraDecision rest  # answers what this one has no opinion on; None leaves everything
    cdef public bint joint  # search luma again for each chroma mode

    cdef int sizes(self, const MbContext* ctx) noexcept nogil
    cdef int modes_4x4(self, const MbContext* ctx, const IntraBlock* block) noexcept nogil
    cdef int modes_8x8(self, const MbContext* ctx, const IntraBlock* block) noexcept nogil
    cdef int modes_16x16(self, const MbContext* ctx, int allowed) noexcept nogil
    cdef int chroma_modes(self, const MbContext* ctx, int allowed) noexcept nogil

cdef class JointLoop(IntraDecision):
    pass

cdef int around_ring(int mode, int steps) noexcept nogil


cdef inline int narrowed(int allowed, int wanted) noexcept nogil:
    # A method that wants nothing that is allowed has no opinion.
    return allowed & wanted if allowed & wanted else allowed


cdef inline int users_choice(int allowed, int wanted, int dc) noexcept nogil:
    # DC needs no neighbours, so it stands in when none of a user's modes can be used.
    return allowed & wanted if allowed & wanted else 1 << dc


cdef inline int mode_rate(const MbContext* ctx, const IntraBlock* block, int mode) noexcept nogil:
    if block.rates:
        return block.rates[mode]
    return rate_tables(ctx).intra_mode[mode == block.predicted_mode]


cdef inline Plane prediction_of(const IntraBlock* block, int mode) noexcept nogil:
    return at(plane_over(block.predictions, block.size, block.source.depth), 0, mode * block.size)
