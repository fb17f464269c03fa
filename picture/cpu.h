/* What the processor can do, and the bit tricks that every processor has an instruction for. */
#pragma once
#include <stdint.h>

#ifndef BITSKIP_X86
#if defined(__x86_64__)
#define BITSKIP_X86 1
#else
#define BITSKIP_X86 0
#endif
#endif

static inline int processor_has_avx2(void) {
#if BITSKIP_X86
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
    return 0;
#endif
}

/* These two need a value that is not zero. */
static inline int highest_bit(uint64_t value) { return 63 ^ __builtin_clzll(value); }
static inline int lowest_bit(uint64_t value) { return __builtin_ctzll(value); }

static inline uint64_t big_endian_64(uint64_t value) {
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? value : __builtin_bswap64(value);
}
