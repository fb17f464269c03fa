# Writes bits, the most significant first. Nothing is checked: the owner of the buffer keeps it large
# enough, with WRITER_SLACK bytes to spare. A copy of the struct is a mark to go back to.
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from bitskip.picture.bits cimport big_endian_64, highest_bit

cdef enum:
    WRITER_SLACK = 8

cdef struct BitWriter:
    uint8_t* data  # always up to date, with zeros after the last bit
    int64_t position  # in bits
    uint64_t recent  # the last bits written


cdef inline void start_writing(BitWriter* writer, uint8_t* data) noexcept nogil:
    writer.data = data
    writer.position = 0
    writer.recent = 0


cdef inline void write_bits(BitWriter* writer, int count, uint64_t value) noexcept nogil:
    # Up to 56 bits; `value` must fit them. One store and no branch, whatever the position.
    cdef int64_t position = writer.position
    cdef uint64_t recent = writer.recent << count | value
    cdef uint64_t word = big_endian_64(recent << 1 << (63 - (position & 7) - count))
    cdef uint8_t* target = writer.data + (position >> 3)
    writer.recent = recent
    writer.position = position + count
    memcpy(target, &word, 8)


cdef inline uint32_t signed_code(int value) noexcept nogil:
    # 9.1.1: codeNum of a signed value.
    return 2 * value - 1 if value > 0 else -2 * value


cdef inline int ue_length(uint32_t value) noexcept nogil:
    return 2 * highest_bit(<uint64_t>value + 1) + 1


cdef inline int se_length(int value) noexcept nogil:
    return 2 * highest_bit(2 * <uint64_t>(value if value > 0 else -value) + 1) + 1


cdef inline void write_ue(BitWriter* writer, uint32_t value) noexcept nogil:
    # For values below 2^28 - 1.
    write_bits(writer, ue_length(value), value + 1)


cdef inline void write_se(BitWriter* writer, int value) noexcept nogil:
    write_ue(writer, signed_code(value))


cdef inline void write_alignment_zeros(BitWriter* writer) noexcept nogil:
    write_bits(writer, -writer.position & 7, 0)


cdef inline void write_trailing_bits(BitWriter* writer) noexcept nogil:
    write_bits(writer, 1, 1)
    write_alignment_zeros(writer)
