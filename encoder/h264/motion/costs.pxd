# What a vector costs: distortion, plus the square root of lambda for each bit of its difference.
from libc.stdint cimport uint8_t

from bitskip.encoder.h264.motion.lengths cimport LENGTHS, LONGEST_DIFFERENCE
from bitskip.encoder.h264.site cimport Search, Window, counted_sad
from bitskip.picture.plane cimport at


cdef inline int difference_bits(int difference) noexcept nogil:
    return LENGTHS[LONGEST_DIFFERENCE + difference]


cdef inline const uint8_t* bits_around(int predicted) noexcept nogil:
    return &LENGTHS[LONGEST_DIFFERENCE - predicted]


cdef inline int price_x(const Search* search, int x) noexcept nogil:
    return (search.bit_price * search.bits_x[x] + 8) >> 4


cdef inline int price_y(const Search* search, int y) noexcept nogil:
    return (search.bit_price * search.bits_y[y] + 8) >> 4


cdef inline void keep_better(Search* search, int x, int y, int cost) noexcept nogil:
    # In quarter samples.
    cdef bint better = cost < search.best.cost
    search.best.x = x if better else search.best.x
    search.best.y = y if better else search.best.y
    search.best.cost = cost if better else search.best.cost


cdef inline void consider(Search* search, int x, int y, int distortion) noexcept nogil:
    keep_better(search, x, y, distortion + price_x(search, x) + price_y(search, y))


cdef inline bint contains(Window window, int x, int y) noexcept nogil:
    return (x >= window.left) & (x <= window.right) & (y >= window.top) & (y <= window.bottom)


cdef inline int nearest_whole(int quarters) noexcept nogil:
    return (quarters + 2) >> 2


cdef inline int fresh_sad(const Search* search, int x, int y) noexcept nogil:
    # In whole samples.
    return counted_sad(search.site, search.shape, search.source, at(search.reference, x, y))
