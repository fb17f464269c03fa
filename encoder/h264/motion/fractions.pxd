from bitskip.encoder.h264.site cimport Search, Site
from bitskip.picture.plane cimport Plane

cdef Plane predicted_block(const Site* site, int ref_idx, int block, int shape, int x, int y, Plane spare) noexcept nogil
cdef int interpolated_satd(const Search* search, int x, int y) noexcept nogil
cdef int fraction_cost(const Search* search, int x, int y) noexcept nogil
cdef void try_fraction(Search* search, int x, int y) noexcept nogil
cdef void restart_with_satd(Search* search) noexcept nogil
cdef void refine_fully(Search* search) noexcept nogil
cdef void walk_quarters(Search* search, int steps) noexcept nogil
