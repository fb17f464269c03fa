from libc.stdint cimport int64_t, uint16_t

from bitskip.encoder.h264.site cimport MotionMethod, Search
from bitskip.picture.plane cimport Plane

ctypedef int64_t (*WindowSearch)(
    Plane source, Plane reference, int width, int height, const uint16_t* column_prices, const uint16_t* row_prices
) noexcept nogil

cdef extern from "bitskip/encoder/h264/motion/window.h":
    WindowSearch best_in_window_avx2 "IF_X86(best_in_window_avx2)"

cdef enum:
    END_OF_PRICES = 0xFFFF
    MAX_PRICES = 528  # a range of 256, and eight ends

cdef void use_full_search(MotionMethod* method, int depth) noexcept
cdef int64_t best_in_window(
    Plane source, Plane reference, int width, int height, const uint16_t* column_prices, const uint16_t* row_prices
) noexcept nogil
cdef void search_window(Search* search, WindowSearch kernel) noexcept nogil
cdef void search_plainly(Search* search) noexcept nogil
cdef void search_with_avx2(Search* search) noexcept nogil
