from bitskip.bitstream.hevc.parse.parser cimport ElementName, Parser
from bitskip.bitstream.hevc.record cimport Cell, Square

cdef void restart_engine(Parser* parser, int byte) noexcept nogil
cdef int align(Parser* parser, ElementName name) noexcept nogil
cdef void parse_pcm(Parser* parser, Square unit) noexcept nogil
cdef int parse_luma_mode(Parser* parser, Square block, bint is_likely) noexcept nogil
cdef int parse_chroma_code(Parser* parser) noexcept nogil
cdef void parse_modes(Parser* parser, Square unit, Cell cell) noexcept nogil
cdef void parse_intra_unit(Parser* parser, Square unit, Cell cell) noexcept nogil
cdef void parse_coding_unit(Parser* parser, Square unit) noexcept nogil
cdef void spread_bits(Parser* parser, Square unit) noexcept nogil
cdef void parse_quadtree(Parser* parser, Square node) noexcept nogil
