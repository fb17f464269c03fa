from bitskip.encoder.h264.context cimport MbContext
from bitskip.encoder.h264.intra.decision cimport IntraBlock, IntraDecision
from bitskip.picture.plane cimport Plane

cdef struct Score:  # compares one neighbour with two samples of the block
    int mode
    int needs
    int x
    int y
    int first
    int second

cdef Score SCORES[8]


cdef class PixelVariation(IntraDecision):
    cdef int thresholds[64]
    cdef bint size_rule, rule_4x4, rule_16x16, try_most_probable

    cdef int sizes(self, const MbContext* ctx) noexcept nogil
    cdef int modes_4x4(self, const MbContext* ctx, const IntraBlock* block) noexcept nogil
    cdef int modes_16x16(self, const MbContext* ctx, int allowed) noexcept nogil

cdef int border_variation(Plane macroblock) noexcept nogil
cdef int likeliest_direction(Plane source, Plane place, int available) noexcept nogil
cdef int likeliest_16x16(Plane source, Plane place, int allowed) noexcept nogil
