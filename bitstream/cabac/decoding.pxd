# The arithmetic decoding engine of H.264 (9.3.3.2) and HEVC (9.3.4.3). A hot loop should copy the engine to a
# local and back, so that it stays in registers.
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from bitskip.bitstream.cabac.tables cimport NEXT_STATES, POINT, RAISED_LPS_RANGES
from bitskip.picture.bits cimport big_endian_64, highest_bit
from bitskip.picture.plane cimport clip3

cdef extern from *:
    bint unlikely(bint condition) nogil

cdef struct ArithmeticDecoder:
    uint64_t value  # the standard's offset, followed by `spare` bits that were read ahead
    uint64_t range
    int spare
    const uint8_t* data  # 8 readable bytes must follow it; past its end they are read again and again
    int64_t size
    int64_t fetched  # bytes


cdef inline uint8_t initial_state(int slope, int offset, int qp) noexcept nogil:
    # H.264 9.3.1.1, HEVC 9.3.2.2: a context from its m and n.
    cdef int state = clip3(1, 126, (slope * clip3(0, 51, qp) >> 4) + offset)
    return 2 * (63 - state) if state <= 63 else 2 * (state - 64) + 1


cdef inline void refill(ArithmeticDecoder* engine) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, engine.data + min(engine.fetched, engine.size), 8)
    engine.value |= big_endian_64(word) >> 32 << (POINT - 32 - engine.spare)
    engine.fetched += 4
    engine.spare += 32


cdef inline void consume_bits(ArithmeticDecoder* engine, int count) noexcept nogil:
    engine.value <<= count
    engine.spare -= count
    if unlikely(engine.spare < 0):
        refill(engine)


cdef inline bint start_decoding(
    ArithmeticDecoder* engine, const uint8_t* data, int64_t size, int64_t byte
) noexcept nogil:
    # Starts at data[byte], where byte >= 0. False if the first nine bits are illegal; decoding is safe even so.
    engine.data = data
    engine.size = size
    engine.fetched = byte
    engine.range = <uint64_t>510 << POINT
    engine.value = 0
    engine.spare = 0
    consume_bits(engine, 9)
    if engine.value < engine.range:
        return True
    engine.value = 0
    return False


cdef inline int64_t decoded_bits(const ArithmeticDecoder* engine) noexcept nogil:
    # How far the standard's decoder has read, from data[0]. After a terminating bin of 1 that includes the stop
    # bit: PCM samples or the next substream start at the following byte boundary.
    return 8 * engine.fetched - engine.spare


cdef inline int decode_decision(ArithmeticDecoder* engine, uint8_t* context) noexcept nogil:
    cdef size_t state = context[0]
    cdef uint64_t lps = RAISED_LPS_RANGES[4 * state + (engine.range >> (POINT + 6)) - 4]
    cdef uint64_t mps = engine.range - lps
    cdef int64_t mps_mask = <int64_t>(engine.value - mps) >> 63
    cdef uint64_t chosen = lps ^ (mps ^ lps) & mps_mask
    cdef int shift = POINT + 8 - highest_bit(chosen)
    engine.value = engine.value - mps + (mps & mps_mask)
    engine.range = chosen << shift
    consume_bits(engine, shift)
    context[0] = NEXT_STATES[2 * state + 1 + mps_mask]
    return (state + 1 + mps_mask) & 1


cdef inline int decode_bypass(ArithmeticDecoder* engine) noexcept nogil:
    consume_bits(engine, 1)
    cdef int64_t zero_mask = <int64_t>(engine.value - engine.range) >> 63
    engine.value -= engine.range & ~zero_mask
    return 1 + zero_mask


cdef inline uint32_t peek_bypass_bits(ArithmeticDecoder* engine, int count) noexcept nogil:
    # 0 to 23 bypass bins at once, the first one highest: they are the digits of a long division.
    if engine.spare < count:
        refill(engine)
    return <uint32_t>(engine.value >> (POINT - count)) // <uint32_t>(engine.range >> POINT)


cdef inline void take_bypass_bits(ArithmeticDecoder* engine, int count, uint32_t bins) noexcept nogil:
    # The first of those that were peeked at.
    engine.value = (engine.value << count) - bins * engine.range
    engine.spare -= count


cdef inline uint32_t decode_bypass_bits(ArithmeticDecoder* engine, int count) noexcept nogil:
    cdef uint32_t bins = peek_bypass_bits(engine, count)
    take_bypass_bits(engine, count, bins)
    return bins


cdef inline bint decode_terminate(ArithmeticDecoder* engine) noexcept nogil:
    # After a 1, the engine must be started again before it decodes more.
    cdef uint64_t rest = engine.range - (<uint64_t>2 << POINT)
    if engine.value >= rest:
        return True
    engine.range = rest
    if rest >> POINT < 256:
        engine.range <<= 1
        consume_bits(engine, 1)
    return False
