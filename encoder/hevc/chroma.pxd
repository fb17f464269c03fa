from bitskip.bitstream.hevc.record cimport Record, Square
from bitskip.encoder.hevc.search cimport Search

cdef bint has_skipped_luma(const Record* record, Square node) noexcept nogil
cdef void code_blocks(Search* search, Square node, int depth, int mode) noexcept nogil
cdef void count_flags(Search* search, Square node, int depth, int parent) noexcept nogil
cdef void code_chroma(Search* search, Square unit) noexcept nogil
