from libc.stdint cimport uint8_t

cdef extern from "bitskip/picture/rgb_conversion.h" nogil:
    enum: RGB_FRACTION_BITS

    ctypedef struct RgbConversion:
        int luma, red_cr, green_cb, green_cr, blue_cb
        int red, green, blue
        bint is_deep, is_halved

    ctypedef int (*RgbKernel)(
        const uint8_t*, const uint8_t*, const uint8_t*, uint8_t*, int, const RgbConversion*
    ) noexcept nogil
