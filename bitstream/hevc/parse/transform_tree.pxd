from bitskip.bitstream.hevc.parse.parser cimport Parser
from bitskip.bitstream.hevc.record cimport Square

cdef void parse_qp_delta(Parser* parser) noexcept nogil
cdef void parse_block(Parser* parser, int component, Square square) noexcept nogil
cdef void parse_transform_tree(
    Parser* parser, Square node, int depth, int chroma, bint must_split
) noexcept nogil
