# Where the writer's bins go. Without an engine they are only counted, so mode decision runs the real writer.
from libc.stdint cimport int64_t, uint32_t

from bitskip.bitstream.cabac.bins cimport BIN_COSTS, BIN_STEPS, BIT_SHIFT, ONE_BIT
from bitskip.bitstream.cabac.encoding cimport ArithmeticEncoder, encode_bypass, encode_decision
from bitskip.bitstream.hevc.contexts cimport Contexts

cdef extern from *:
    bint unlikely(bint condition) nogil

cdef struct BinSink:
    Contexts contexts
    int64_t bits
    ArithmeticEncoder* engine  # or NULL


cdef inline int bin_cost(const Contexts* contexts, int context, int value) noexcept nogil:
    return BIN_COSTS[contexts.states[context] ^ value]


cdef inline void put_bin(BinSink* sink, int context, int value) noexcept nogil:
    cdef int state = sink.contexts.states[context]
    cdef uint32_t step = BIN_STEPS[2 * state + value]
    sink.contexts.states[context] = step & 255
    sink.bits += step >> 8
    if unlikely(sink.engine != NULL):
        encode_decision(sink.engine, state, value)


cdef inline void put_bypass(BinSink* sink, int count, uint32_t value) noexcept nogil:
    sink.bits += count * ONE_BIT
    if unlikely(sink.engine != NULL):
        encode_bypass(sink.engine, count, value)


cdef inline void put_unary(BinSink* sink, int value, int largest) noexcept nogil:
    # Truncated unary, in bypass bins.
    put_bypass(sink, value + (value < largest), ((1 << value) - 1) << (value < largest))
