/* Samples above 8 bits, sixteen to a vector. The compiler's operators work on these, lane by lane. */
#pragma once
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
typedef int16_t Words __attribute__((vector_size(32)));
typedef uint16_t UnsignedWords __attribute__((vector_size(32)));

HELPER uint8_t *word_at(Plane plane, int x, int y) { return row_of(plane, y) + 2 * x; }

HELPER Plane words_from(Plane plane, int x, int y) {
    plane.samples = word_at(plane, x, y);
    return plane;
}

HELPER Words every(int value) { return (Words)_mm256_set1_epi16(value); }
HELPER Words load_words(Plane plane, int x, int y) { return (Words)load_32(word_at(plane, x, y)); }

/* Eight samples of each. */
HELPER Words load_halves(const void *low, const void *high) {
    return (Words)join(load_16(low), load_16(high));
}

/* Four samples from each of four rows. */
HELPER Words load_quarters(Plane block, int a, int b, int c, int d) {
    return (Words)join(load_8_pair(row_of(block, a), row_of(block, b)),
                       load_8_pair(row_of(block, c), row_of(block, d)));
}

/* The first 2, 4 or 8 samples of each half. */
HELPER void store_halves(void *low, void *high, Words words, int width) {
    store_row(low, low_half((__m256i)words), 2 * width);
    store_row(high, high_half((__m256i)words), 2 * width);
}

/* The first 2, 4, 8 or 16 samples. */
HELPER Words load_some(const void *from, int width) {
    return (Words)(width == 16 ? load_32(from) : _mm256_zextsi128_si256(load_row(from, 2 * width)));
}

HELPER void store_some(void *to, Words words, int width) {
    if (width == 16) store_32(to, (__m256i)words);
    else store_row(to, low_half((__m256i)words), 2 * width);
}

HELPER Words distance(Words a, Words b) { return (Words)_mm256_abs_epi16((__m256i)(a - b)); }
HELPER Words mean(Words a, Words b) { return (Words)_mm256_avg_epu16((__m256i)a, (__m256i)b); }
HELPER Words either(Words mask, Words yes, Words no) { return (mask & yes) | (~mask & no); }

HELPER Words clipped(Words low, Words high, Words value) {
    return (Words)_mm256_min_epi16(_mm256_max_epi16((__m256i)value, (__m256i)low), (__m256i)high);
}

HELPER Words in_depth(Words value, int depth) { return clipped(every(0), every((1 << depth) - 1), value); }
#endif
