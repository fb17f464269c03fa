from bitskip.bitstream.hevc.neighbours cimport LikelyModes
from bitskip.bitstream.hevc.record cimport Square
from bitskip.encoder.hevc.search cimport Candidates, Search

cdef int mode_cost(const Search* search, int index) noexcept nogil
cdef void measure_tiles(Search* search, Square block, int tile_log2) noexcept nogil
cdef int rough_key(const Search* search, int satd, int bits, int mode) noexcept nogil
cdef void keep_best(int* keys, int count, int wanted, int margin, Candidates* candidates) noexcept nogil
cdef void rank_luma(
    Search* search, Square block, const LikelyModes* likely, Candidates* candidates
) noexcept nogil
cdef void rank_chroma(Search* search, Square unit, Candidates* candidates) noexcept nogil
