from libc.stdint cimport uint8_t, uint32_t

from bitskip.bitstream.cabac.decoding cimport ArithmeticDecoder
from bitskip.bitstream.hevc.parse.parser cimport ElementName, Parser
from bitskip.bitstream.hevc.scans cimport Scan

cdef struct Group:  # the levels of a group that are not 0, from the last in scan order back
    int count
    uint8_t orders[17]
    int magnitudes[16]
    uint32_t open_ended  # a bit for each whose magnitude the flags leave open

cdef int parse_last_prefix(Parser* parser, const Scan* scan, int context, ElementName name) noexcept nogil
cdef int parse_last_suffix(Parser* parser, int prefix, ElementName name) noexcept nogil
cdef int parse_last_position(Parser* parser, const Scan* scan) noexcept nogil
cdef void parse_significance(
    Parser* parser, Group* group, const uint8_t* contexts, int start, bint never_empty
) noexcept nogil
cdef bint parse_level_flags(Parser* parser, Group* group, int contexts) noexcept nogil
cdef int decode_remainder(ArithmeticDecoder* engine, int rice) noexcept nogil
cdef void parse_remainders(Parser* parser, Group* group) noexcept nogil
cdef void parse_levels(
    Parser* parser, Group* group, const Scan* scan, bint may_hide, short* levels
) noexcept nogil
cdef void parse_residual(Parser* parser, const Scan* scan, bint may_hide, short* levels) noexcept nogil
