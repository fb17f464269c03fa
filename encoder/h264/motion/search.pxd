from bitskip.bitstream.h264.macroblock cimport Macroblock, Vector
from bitskip.encoder.h264.context cimport MbContext, Quarters, Window
from bitskip.encoder.h264.rates.interface cimport MvdRates
from bitskip.picture.plane cimport Plane

cdef struct Match:
    int x  # in quarter samples
    int y
    int cost

cdef struct Search:  # for one block in one reference picture
    const MbContext* ctx
    const Macroblock* mb  # with the vectors of the partitions before this one
    const Quarters* quarters
    Plane source
    Plane reference  # the block's own place there
    int block
    int shape
    int list
    int ref_idx
    Vector mvp
    MvdRates rates_x  # by the vector's own component
    MvdRates rates_y
    int lambda_motion
    Window window  # in whole samples
    Match best


# What a vector costs: distortion, plus lambda_motion times the rate of its difference.
cdef inline int cost_x(const Search* search, int x) noexcept nogil:
    return (search.lambda_motion * search.rates_x[x] + 32) >> 6


cdef inline int cost_y(const Search* search, int y) noexcept nogil:
    return (search.lambda_motion * search.rates_y[y] + 32) >> 6


cdef inline void keep_better(Search* search, int x, int y, int cost) noexcept nogil:
    # In quarter samples.
    cdef bint better = cost < search.best.cost
    search.best.x = x if better else search.best.x
    search.best.y = y if better else search.best.y
    search.best.cost = cost if better else search.best.cost


cdef inline void consider(Search* search, int x, int y, int distortion) noexcept nogil:
    keep_better(search, x, y, distortion + cost_x(search, x) + cost_y(search, y))


cdef inline bint contains(Window window, int x, int y) noexcept nogil:
    return (x >= window.left) & (x <= window.right) & (y >= window.top) & (y <= window.bottom)


cdef inline int nearest_whole(int quarters) noexcept nogil:
    return (quarters + 2) >> 2
