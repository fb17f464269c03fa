#pragma once
#include "bitskip/picture/simd/vectors.h"

/* Transposes the 8x8 words in the low halves, and those in the high halves. */
HELPER void transpose_halves(Wide rows[8]) {
    Wide pairs[8], quads[8];
    for (int i = 0; i < 4; i++) {
        pairs[i] = zip_low_16(rows[2 * i], rows[2 * i + 1]);
        pairs[i + 4] = zip_high_16(rows[2 * i], rows[2 * i + 1]);
    }
    for (int i = 0; i < 4; i++) {
        quads[i + (i & 2)] = zip_low_32(pairs[2 * i], pairs[2 * i + 1]);
        quads[i + (i & 2) + 2] = zip_high_32(pairs[2 * i], pairs[2 * i + 1]);
    }
    for (int i = 0; i < 8; i += 2) {
        rows[i] = zip_low_64(quads[i], quads[i + 1]);
        rows[i + 1] = zip_high_64(quads[i], quads[i + 1]);
    }
}
