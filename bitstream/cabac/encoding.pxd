from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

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
cdef void encode_decision(ArithmeticEncoder* engine, int state, int value) noexcept nogil
cdef void encode_bypass(ArithmeticEncoder* engine, int count, uint32_t value) noexcept nogil
cdef void encode_terminate(ArithmeticEncoder* engine, bint value) noexcept nogil


cdef inline int64_t encoded_bits(const ArithmeticEncoder* engine) noexcept nogil:
    return 8 * engine.size + engine.held
