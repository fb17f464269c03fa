# What a vector costs: distortion, plus the square root of lambda for each bit of its difference.
from bitskip.encoder.h264.motion.lengths cimport LENGTHS, LONGEST_DIFFERENCE
from bitskip.encoder.h264.site cimport Search, Window, counted_sad, search_cost
from bitskip.picture.plane cimport at


cdef inline int difference_bits(int difference) noexcept nogil:
    return LENGTHS[LONGEST_DIFFERENCE + difference]


cdef inline int price_x(const Search* search, int x) noexcept nogil:
    return search_cost(search.site, difference_bits(x - search.predicted.x))


cdef inline int price_y(const Search* search, int y) noexcept nogil:
    return search_cost(search.site, difference_bits(y - search.predicted.y))


cdef inline void consider(Search* search, int x, int y, int distortion) noexcept nogil:
    # In quarter samples.
    cdef int cost = distortion + price_x(search, x) + price_y(search, y)
    cdef bint better = cost < search.best.cost
    search.best.x = x if better else search.best.x
    search.best.y = y if better else search.best.y
    search.best.cost = cost if better else search.best.cost


cdef inline bint contains(Window window, int x, int y) noexcept nogil:
    return (x >= window.left) & (x <= window.right) & (y >= window.top) & (y <= window.bottom)


cdef inline int nearest_whole(int quarters) noexcept nogil:
    return (quarters + 2) >> 2


cdef inline int fresh_sad(const Search* search, int x, int y) noexcept nogil:
    # In whole samples.
    return counted_sad(search.site, search.shape, search.source, at(search.reference, x, y))
