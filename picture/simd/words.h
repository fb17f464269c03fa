/* Samples above 8 bits, sixteen to a vector. */
#pragma once
#include "bitskip/picture/simd/vectors.h"

HELPER uint8_t *word_at(Plane plane, int x, int y) { return row_of(plane, y) + 2 * x; }

HELPER Plane words_from(Plane plane, int x, int y) {
    plane.samples = word_at(plane, x, y);
    return plane;
}

HELPER Wide load_words(Plane plane, int x, int y) { return load_32(word_at(plane, x, y)); }

/* Eight samples of each. */
HELPER Wide load_halves(const void *low, const void *high) { return join(load_16(low), load_16(high)); }

/* Four samples from each of four rows. */
HELPER Wide load_quarters(Plane block, int a, int b, int c, int d) {
    return join(load_8_pair(row_of(block, a), row_of(block, b)),
                load_8_pair(row_of(block, c), row_of(block, d)));
}

/* The first 2, 4 or 8 samples of each half. */
HELPER void store_halves(void *low, void *high, Wide words, int width) {
    store_row(low, low_half(words), 2 * width);
    store_row(high, high_half(words), 2 * width);
}

/* The first 2, 4, 8 or 16 samples. */
HELPER Wide load_some(const void *from, int width) {
    return (width == 16 ? load_32(from) : with_zero_half(load_row(from, 2 * width)));
}

HELPER void store_some(void *to, Wide words, int width) {
    if (width == 16) store_32(to, words);
    else store_row(to, low_half(words), 2 * width);
}

HELPER Wide distance(Wide a, Wide b) { return abs_16((a - b)); }
HELPER Wide either(Wide mask, Wide yes, Wide no) { return (mask & yes) | (~mask & no); }

HELPER Wide clipped(Wide low, Wide high, Wide value) { return min_i16(max_i16(value, low), high); }

HELPER Wide in_depth(Wide value, int depth) { return clipped(wide_16(0), wide_16((1 << depth) - 1), value); }
