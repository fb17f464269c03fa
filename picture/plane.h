/* The view of samples that Python code and SIMD kernels pass to each other. It fits two registers. */
#pragma once
#include <stdint.h>

typedef struct {
    uint8_t *samples; /* the sample at (0, 0): one byte at 8 bits, two above */
    int stride;       /* bytes from one row to the next */
    uint16_t depth;   /* bits in a sample */
    uint16_t to_cr;   /* H.264's chroma: bytes from a sample of Cb to that of Cr */
} Plane;

/* Without the empty statement, GCC drops calls to any function that only prefetches. */
static inline void prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}
