# Reads syntax elements (7.2, 9.1) from an unescaped NAL unit that READ_PADDING follows.
# No read leaves the buffer, and a value with a range is inside it even after a fault.
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from bitskip.bitstream.fault cimport Fault, set_fault, set_range_fault
from bitskip.bitstream.trace cimport TraceLog, log_element
from bitskip.picture.bits cimport big_endian_64, highest_bit

cdef extern from *:
    bint unlikely(bint condition) nogil

cdef struct BitReader:
    const uint8_t* data
    int position  # in bits, never above `end`
    int end  # the stop bit's position
    int watch  # `end`, or -1 while tracing, so that one comparison serves both
    TraceLog* trace  # or NULL
    Fault fault


cdef inline void start_reading(
    BitReader* reader, const uint8_t* data, int position, int end, TraceLog* trace
) noexcept nogil:
    reader.data = data
    reader.position = min(position, end)
    reader.end = end
    reader.watch = end if trace == NULL else -1
    reader.trace = trace
    reader.fault.reason = NULL


cdef inline bint has_failed(const BitReader* reader) noexcept nogil:
    return reader.fault.reason != NULL


cdef inline void fail(BitReader* reader, const char* reason, const char* element) noexcept nogil:
    set_fault(&reader.fault, reason, element, reader.position)


cdef inline bint more_data(const BitReader* reader) noexcept nogil:
    return reader.position < reader.end


cdef inline uint64_t bits_at(const uint8_t* data, int position) noexcept nogil:
    # At least 57 bits, the first of them highest.
    cdef uint64_t word
    memcpy(&word, data + (<uint32_t>position >> 3), 8)
    return big_endian_64(word) << (position & 7)


cdef inline uint64_t peek(const BitReader* reader) noexcept nogil:
    return bits_at(reader.data, reader.position)


cdef inline int leading_zeros(uint64_t bits) noexcept nogil:
    return 63 - highest_bit(bits | 1)


cdef inline int with_sign(int magnitude, int is_negative) noexcept nogil:
    # Without a branch, since signs cannot be predicted. `is_negative` is 0 or 1.
    return (magnitude ^ -is_negative) + is_negative


cdef inline void consume(BitReader* reader, int length, const char* name, int64_t value) noexcept nogil:
    # Steps over an element whose length and value came from `peek`.
    reader.position += length
    if unlikely(reader.position > reader.watch):
        if reader.position > reader.end:
            set_fault(&reader.fault, "the NAL unit ends too early", name, reader.position - length)
            reader.position = reader.end
        elif length and not has_failed(reader):
            log_element(reader.trace, name, reader.position, value)


cdef inline uint32_t read_bits(BitReader* reader, int count, const char* name) noexcept nogil:
    # u(n), for 0 to 32 bits.
    cdef uint32_t value = peek(reader) >> 1 >> (63 - count)
    consume(reader, count, name, value)
    return value


cdef inline bint read_flag(BitReader* reader, const char* name) noexcept nogil:
    return read_bits(reader, 1, name)


cdef inline int read_golomb(BitReader* reader, const char* name, bint is_signed, int low, int high) noexcept nogil:
    # Slice data has no code of more than 57 bits.
    cdef uint64_t bits = peek(reader)
    cdef int start = reader.position, length = 2 * leading_zeros(bits) + 1, value
    if unlikely(length > 57):
        fail(reader, "the Exp-Golomb code is too long" if start + 28 < reader.end else "the NAL unit ends too early", name)
        return max(low, 0)
    value = bits >> (64 - length)
    value = with_sign(value >> 1, value & 1) if is_signed else value - 1
    consume(reader, length, name, value)
    if unlikely(value < low or value > high):
        set_range_fault(&reader.fault, name, start, value, low, high)
        return max(low, 0)
    return value


cdef inline int read_ue(BitReader* reader, const char* name, int high) noexcept nogil:
    return read_golomb(reader, name, False, 0, high)


cdef inline int read_se(BitReader* reader, const char* name, int low, int high) noexcept nogil:
    return read_golomb(reader, name, True, low, high)


cdef inline int read_mapped(BitReader* reader, const char* name, const uint8_t* values, int count) noexcept nogil:
    # me(v). The trace shows the mapped value.
    cdef int value = values[read_ue(reader, name, count - 1)]
    if unlikely(reader.trace != NULL) and not has_failed(reader) and not reader.trace.out_of_memory:
        reader.trace.entries[reader.trace.count - 1].value = value
    return value
