from libc.stdint cimport int64_t, uint32_t, uint64_t, uint8_t

from bitskip.bitstream.cabac.tables cimport LPS_RANGES
from bitskip.picture.bits cimport highest_bit

cdef struct ArithmeticEncoder:
    uint64_t low  # 9 + `held` bits and a carry
    uint32_t range
    int held
    uint8_t* data  # its owner keeps it large enough
    int64_t size  # in bytes so far
    int64_t bins

cdef void start_encoding(ArithmeticEncoder* engine) noexcept nogil
cdef void release_bytes(ArithmeticEncoder* engine) noexcept nogil
cdef void shift_low(ArithmeticEncoder* engine, int count) noexcept nogil
cdef void encode_bypass(ArithmeticEncoder* engine, int count, uint32_t value) noexcept nogil
cdef void encode_terminate(ArithmeticEncoder* engine, bint value) noexcept nogil


cdef inline int64_t encoded_bits(const ArithmeticEncoder* engine) noexcept nogil:
    return 8 * engine.size + engine.held


cdef inline void encode_decision(ArithmeticEncoder* engine, int state, int value) noexcept nogil:
    # The caller moves the context on.
    cdef uint32_t lps = LPS_RANGES[state] >> (engine.range >> 3 & 24) & 255, mps = engine.range - lps
    cdef uint32_t lps_mask = -((state ^ value) & 1)
    cdef uint32_t chosen = mps ^ ((mps ^ lps) & lps_mask)
    cdef int shift = 8 - highest_bit(chosen)
    engine.low = (engine.low + (mps & lps_mask)) << shift
    engine.range = chosen << shift
    engine.held += shift
    engine.bins += 1
    if engine.held >= 16:
        release_bytes(engine)
