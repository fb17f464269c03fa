from bitskip.bitstream.hevc.neighbours cimport LikelyModes
from bitskip.bitstream.hevc.record cimport Cell, Square
from bitskip.encoder.hevc.search cimport Candidates, Search

cdef void choose_transform_size(Search* search, Square node, int depth, Cell cell, bint may_split) noexcept nogil
cdef void code_transform_tree(
    Search* search, Square node, int depth, Cell cell, bint may_split
) noexcept nogil
cdef int best_mode_of_large_unit(
    Search* search, Square unit, Cell cell, const LikelyModes* likely, const Candidates* candidates
) noexcept nogil
cdef bint code_luma(Search* search, Square block, Cell cell) noexcept nogil
