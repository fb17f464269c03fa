/* The bit tricks that every processor has an instruction for. */
#pragma once
#include <stdint.h>

/* These two need a value that is not zero. */
static inline int highest_bit(uint64_t value) { return 63 ^ __builtin_clzll(value); }
static inline int lowest_bit(uint64_t value) { return __builtin_ctzll(value); }

static inline uint64_t big_endian_64(uint64_t value) {
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? value : __builtin_bswap64(value);
}
