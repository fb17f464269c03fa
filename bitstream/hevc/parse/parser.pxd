# The state of the slice data parser, and its ways to read a syntax element.
from libc.stdint cimport int64_t, uint32_t

from bitskip.bitstream.cabac.decoding cimport (
    ArithmeticDecoder, decode_bypass, decode_bypass_bits, decode_decision, decode_terminate,
    peek_bypass_bits, take_bypass_bits,
    decoded_bits
)
from bitskip.bitstream.fault cimport Fault
from bitskip.bitstream.hevc.contexts cimport Contexts
from bitskip.bitstream.hevc.cursor cimport Cursor
from bitskip.bitstream.hevc.motion.candidates cimport InterSlice
from bitskip.bitstream.trace cimport TraceLog, log_element

cdef extern from *:
    bint unlikely(bint condition) nogil

ctypedef const char* ElementName

cdef struct Parser:
    ArithmeticDecoder engine
    Contexts contexts
    Cursor cursor
    InterSlice inter
    Fault fault
    TraceLog* trace  # or NULL
    float* bits  # for each cell, or NULL
    int64_t unit_start  # the position after the last coding unit


cdef inline int traced(
    TraceLog* trace, const ArithmeticDecoder* engine, ElementName name, int value
) noexcept nogil:
    # Ends an element in the trace.
    if unlikely(trace != NULL):
        log_element(trace, name, decoded_bits(engine), value)
    return value


cdef inline int read_flag(Parser* parser, int context, ElementName name) noexcept nogil:
    cdef int value = decode_decision(&parser.engine, parser.contexts.states + context)
    return traced(parser.trace, &parser.engine, name, value)


cdef inline int read_fixed(Parser* parser, int count, ElementName name) noexcept nogil:
    return traced(parser.trace, &parser.engine, name, decode_bypass_bits(&parser.engine, count))


cdef inline bint read_end(Parser* parser, ElementName name) noexcept nogil:
    return traced(parser.trace, &parser.engine, name, decode_terminate(&parser.engine))


cdef inline int decode_exp_golomb(ArithmeticDecoder* engine, int order) noexcept nogil:
    # 9.3.3.5. A prefix is cut off where the value is beyond 16 bits already.
    cdef int length = order
    while length < 17 and decode_bypass(engine):
        length += 1
    return (1 << length) - (1 << order) + decode_bypass_bits(engine, length)


cdef inline uint32_t peek_bypass(ArithmeticDecoder* engine) noexcept nogil:
    # The next 20 bins, if they are all bypass bins. take_bypass must follow.
    return peek_bypass_bits(engine, 20)


cdef inline void take_bypass(ArithmeticDecoder* engine, uint32_t peeked, int count) noexcept nogil:
    take_bypass_bits(engine, count, peeked >> (20 - count))
