/* Included under `#if BITSKIP_X86`. */
#pragma once
#include "bitskip/picture/simd/avx2/vectors.h"

/* Transposes the 8x8 words in the low halves, and those in the high halves. */
HELPER void transpose_halves(__m256i rows[8]) {
    __m256i pairs[8], quads[8];
    for (int i = 0; i < 4; i++) {
        pairs[i] = _mm256_unpacklo_epi16(rows[2 * i], rows[2 * i + 1]);
        pairs[i + 4] = _mm256_unpackhi_epi16(rows[2 * i], rows[2 * i + 1]);
    }
    for (int i = 0; i < 4; i++) {
        quads[i + (i & 2)] = _mm256_unpacklo_epi32(pairs[2 * i], pairs[2 * i + 1]);
        quads[i + (i & 2) + 2] = _mm256_unpackhi_epi32(pairs[2 * i], pairs[2 * i + 1]);
    }
    for (int i = 0; i < 8; i += 2) {
        rows[i] = _mm256_unpacklo_epi64(quads[i], quads[i + 1]);
        rows[i + 1] = _mm256_unpackhi_epi64(quads[i], quads[i + 1]);
    }
}
