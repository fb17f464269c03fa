from bitskip.bitstream.hevc.parser cimport Parser
from bitskip.bitstream.hevc.record cimport Sao

cdef int parse_kind(Parser* parser, const char* name) noexcept nogil
cdef void parse_offsets(Parser* parser, Sao* sao) noexcept nogil
cdef void parse_sao(Parser* parser, int address) noexcept nogil
