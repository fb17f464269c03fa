# Sets of intra modes, as bits.
from libc.string cimport strchr

from bitskip.encoder.h264.site cimport IntraBlock
from bitskip.picture.plane cimport Plane, at, plane_over


cdef inline int narrowed(int allowed, int wanted) noexcept nogil:
    # A method that wants nothing that is allowed has no opinion.
    return allowed & wanted if allowed & wanted else allowed


cdef inline int users_choice(int allowed, int wanted, int dc) noexcept nogil:
    # DC needs no neighbours, so it stands in when none of a user's modes can be used.
    return allowed & wanted if allowed & wanted else 1 << dc


cdef inline int around_ring(int mode, int steps) noexcept nogil:
    # The two modes so many steps away on the ring of directions. DC is not on it.
    cdef const char* ring = "81645073"
    cdef int place = strchr(ring, c'0' + mode) - ring
    return 1 << (ring[(place + steps) & 7] - c'0') | 1 << (ring[(place - steps) & 7] - c'0')


cdef inline int mode_bits(const IntraBlock* block, int mode) noexcept nogil:
    return 1 if mode == block.predicted_mode else 4


cdef inline Plane prediction_of(const IntraBlock* block, int mode) noexcept nogil:
    return at(plane_over(block.predictions, block.size, block.source.depth), 0, mode * block.size)
