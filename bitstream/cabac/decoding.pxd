# The arithmetic decoding engine of H.264 (9.3.3.2) and HEVC (9.3.4.3). A hot loop should copy the engine to a
# local and back, so that it stays in registers.
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from bitskip.bitstream.cabac.tables cimport LPS_RANGES, NEXT_STATES
from bitskip.picture.bits cimport big_endian_64, highest_bit
from bitskip.picture.plane cimport clip3

cdef struct ArithmeticDecoder:
    uint64_t value  # the standard's offset, followed by `spare` bits that were read ahead
    uint32_t range
    int spare
    const uint8_t* data  # 8 readable bytes must follow it; past its end they are read again and again
    int64_t size
    int64_t fetched  # bytes


cdef inline uint8_t initial_state(int slope, int offset, int qp) noexcept nogil:
    # H.264 9.3.1.1, HEVC 9.3.2.2: a context from its m and n.
    cdef int state = clip3(1, 126, (slope * clip3(0, 51, qp) >> 4) + offset)
    return 2 * (63 - state) if state <= 63 else 2 * (state - 64) + 1


cdef inline uint32_t lps_range(int state, uint32_t whole) noexcept nogil:
    return LPS_RANGES[state] >> (whole >> 3 & 24) & 255


cdef inline void consume_bits(ArithmeticDecoder* engine, int count) noexcept nogil:
    cdef uint64_t word
    engine.spare -= count
    if engine.spare < 0:
        memcpy(&word, engine.data + min(engine.fetched, engine.size), 8)
        engine.value = engine.value << 32 | big_endian_64(word) >> 32
        engine.fetched += 4
        engine.spare += 32


cdef inline bint start_decoding(
    ArithmeticDecoder* engine, const uint8_t* data, int64_t size, int64_t byte
) noexcept nogil:
    # Starts at data[byte], where byte >= 0. False if the first nine bits are illegal; decoding is safe even so.
    engine.data = data
    engine.size = size
    engine.fetched = byte
    engine.range = 510
    engine.value = 0
    engine.spare = 0
    consume_bits(engine, 9)
    if engine.value >> engine.spare < 510:
        return True
    engine.value = 0
    return False


cdef inline int64_t decoded_bits(const ArithmeticDecoder* engine) noexcept nogil:
    # How far the standard's decoder has read, from data[0]. After a terminating bin of 1 that includes the stop
    # bit: PCM samples or the next substream start at the following byte boundary.
    return 8 * engine.fetched - engine.spare


cdef inline int decode_decision(ArithmeticDecoder* engine, uint8_t* context) noexcept nogil:
    cdef int state = context[0]
    cdef uint32_t lps = lps_range(state, engine.range)
    cdef uint32_t mps = engine.range - lps
    cdef uint64_t scaled = <uint64_t>mps << engine.spare
    cdef int64_t lps_mask = <int64_t>(scaled - 1 - engine.value) >> 63
    cdef uint32_t chosen = mps ^ (mps ^ lps) & <uint32_t>lps_mask
    cdef int shift = 8 - highest_bit(chosen)
    engine.value -= scaled & <uint64_t>lps_mask
    engine.range = chosen << shift
    consume_bits(engine, shift)
    context[0] = NEXT_STATES[2 * state - lps_mask]
    return (state ^ lps_mask) & 1


cdef inline int decode_bypass(ArithmeticDecoder* engine) noexcept nogil:
    consume_bits(engine, 1)
    cdef uint64_t scaled = <uint64_t>engine.range << engine.spare
    cdef int64_t one_mask = <int64_t>(scaled - 1 - engine.value) >> 63
    engine.value -= scaled & <uint64_t>one_mask
    return one_mask & 1


cdef inline uint32_t decode_bypass_bits(ArithmeticDecoder* engine, int count) noexcept nogil:
    # 0 to 23 bypass bins at once, the first one highest: they are the digits of a long division.
    consume_bits(engine, count)
    cdef uint64_t scaled = <uint64_t>engine.range << engine.spare
    cdef uint64_t bins = engine.value // scaled
    engine.value -= bins * scaled
    return <uint32_t>bins


cdef inline bint decode_terminate(ArithmeticDecoder* engine) noexcept nogil:
    # After a 1, the engine must be started again before it decodes more.
    if engine.value >> engine.spare >= engine.range - 2:
        return True
    engine.range -= 2
    if engine.range < 256:
        engine.range <<= 1
        consume_bits(engine, 1)
    return False
