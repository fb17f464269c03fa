from bitskip.bitstream.h264.parser cimport Name, SliceParser
from bitskip.reconstruction.h264.abs.lists cimport Ranking

cdef int read_listed_mode(SliceParser* parser, Ranking* ranking, Name name) noexcept nogil
cdef int read_joint_type(SliceParser* parser, int table) noexcept nogil
cdef void trace_list(SliceParser* parser, const Ranking* ranking) noexcept nogil
