# A Plane views samples from some origin: a whole picture, a block inside one, or a scratch buffer.
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint8_t, uint16_t

cdef extern from "bitskip/picture/plane.h":
    ctypedef struct Plane:
        uint8_t* samples
        int stride
        int depth
        int to_cr

    void prefetch(const void* address) nogil


cdef inline int sample_shift(int depth) noexcept nogil:
    # log2 of the bytes in a sample.
    return depth > 8


cdef inline Plane plane_over(void* buffer, int width, int depth) noexcept nogil:
    cdef Plane plane
    plane.samples = <uint8_t*>buffer
    plane.stride = width << sample_shift(depth)
    plane.depth = depth
    plane.to_cr = plane.stride >> 1
    return plane


cdef inline Plane at(Plane plane, int x, int y) noexcept nogil:
    plane.samples += <ptrdiff_t>y * plane.stride + (x << sample_shift(plane.depth))
    return plane


cdef inline int sample(Plane plane, int x, int y) noexcept nogil:
    cdef uint8_t* row = plane.samples + <ptrdiff_t>y * plane.stride
    return (<uint16_t*>row)[x] if plane.depth > 8 else row[x]


cdef inline void set_sample(Plane plane, int x, int y, int value) noexcept nogil:
    cdef uint8_t* row = plane.samples + <ptrdiff_t>y * plane.stride
    if plane.depth > 8:
        (<uint16_t*>row)[x] = value
    else:
        row[x] = value


cdef inline int clip3(int low, int high, int value) noexcept nogil:
    return low if value < low else high if value > high else value


cdef inline int clip1(int value, int depth) noexcept nogil:
    return clip3(0, (1 << depth) - 1, value)


cdef inline Plane cr_of(Plane chroma) noexcept nogil:
    # H.264 keeps Cb and Cr side by side, so that one kernel call serves both.
    chroma.samples += chroma.to_cr
    return chroma


cdef inline Plane field_of(Plane frame, int is_bottom) noexcept nogil:
    frame.samples += is_bottom * frame.stride
    frame.stride *= 2
    return frame
