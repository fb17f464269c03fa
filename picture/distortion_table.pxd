# The table that `distortion.distortion_for` returns. Both Planes of a call have the table's depth.
from libc.stdint cimport uint8_t, uint64_t

from bitskip.picture.plane cimport Plane

ctypedef uint8_t* Samples  # a Plane's
ctypedef uint8_t** Candidates
ctypedef int* Sums

# One twin serves all shapes, so a kernel is told its own. The functions below spare callers that.
ctypedef int (*Measure)(Plane a, Plane b, int shape) noexcept nogil
ctypedef void (*MeasureFour)(
    Plane source, uint8_t** candidates, int stride, int* sads, int shape
) noexcept nogil
ctypedef int (*MeasureMean)(Plane source, uint8_t* a, uint8_t* b, int stride, int shape) noexcept nogil
ctypedef void (*Copy)(Plane target, Plane source, int shape) noexcept nogil
ctypedef void (*Average)(Plane target, Plane a, Plane b, int shape) noexcept nogil
ctypedef int (*MeasureTile)(Plane a, Plane b) noexcept nogil
ctypedef uint64_t (*MeasurePlane)(Plane a, Plane b, int width, int height) noexcept nogil

cdef extern from "bitskip/picture/distortion_table.h":
    ctypedef struct Distortion:
        Measure sad[7]
        Measure satd[7]
        Measure ssd[7]
        MeasureFour sad_four[7]
        MeasureMean satd_of_mean[7]  # against the average of two blocks with one stride
        Copy copy[7]
        Average average[7]
        MeasureTile satd_8x8  # with the 8x8 Hadamard transform: (sum + 2) >> 2
        MeasurePlane plane_ssd  # of any size


cdef inline int sad(const Distortion* table, int shape, Plane a, Plane b) noexcept nogil:
    return table.sad[shape](a, b, shape)


cdef inline int satd(const Distortion* table, int shape, Plane a, Plane b) noexcept nogil:
    # Half the sum of the absolute 4x4 Hadamard coefficients. That sum is always even.
    return table.satd[shape](a, b, shape)


cdef inline int ssd(const Distortion* table, int shape, Plane a, Plane b) noexcept nogil:
    return table.ssd[shape](a, b, shape)


cdef inline void sad_four(
    const Distortion* table, int shape, Plane source, uint8_t** candidates, int stride, int* sads
) noexcept nogil:
    # `candidates` holds the `samples` of four Planes with that stride.
    table.sad_four[shape](source, candidates, stride, sads, shape)


cdef inline void copy_block(const Distortion* table, int shape, Plane target, Plane source) noexcept nogil:
    table.copy[shape](target, source, shape)


cdef inline void average_blocks(
    const Distortion* table, int shape, Plane target, Plane a, Plane b
) noexcept nogil:
    # (a + b + 1) >> 1
    table.average[shape](target, a, b, shape)
