from bitskip.bitstream.hevc.parse.parser cimport ElementName, Parser
from bitskip.bitstream.hevc.record cimport Sao

cdef int parse_kind(Parser* parser, ElementName name) noexcept nogil
cdef void parse_offsets(Parser* parser, Sao* sao, int largest) noexcept nogil
cdef void parse_sao(Parser* parser, int address) noexcept nogil
