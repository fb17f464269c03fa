/* Reading the samples around a block. */
#pragma once
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
enum { LEFT = 1, TOP = 2, TOP_RIGHT = 4, TOP_LEFT = 8 }; /* as in availability.pxd */

/* The four samples left of rows y + 3 down to y: the lowest first. */
HELPER uint32_t left_upwards(Plane place, int y) {
    return row_of(place, y + 3)[-1] | row_of(place, y + 2)[-1] << 8 | row_of(place, y + 1)[-1] << 16 |
           (uint32_t)row_of(place, y)[-1] << 24;
}

HELPER __m128i eight_left_upwards(Plane place, int y) {
    return _mm_cvtsi64_si128(left_upwards(place, y + 4) | (uint64_t)left_upwards(place, y) << 32);
}

/* The DC value in every byte, from the sums of 2^log2_size samples on each side, in the first words. */
HELPER __m128i mean_of_sides(__m128i left, __m128i top, int log2_size, int available) {
    if ((available & (LEFT | TOP)) != (LEFT | TOP)) {
        if (!(available & (LEFT | TOP))) return _mm_set1_epi8(-128);
        left = top = available & LEFT ? left : top;
    }
    return _mm_broadcastb_epi8(
        _mm_mulhrs_epi16(_mm_add_epi16(left, top), _mm_set1_epi16(16384 >> log2_size)));
}

HELPER __m128i sum_bytes(__m128i bytes) { return _mm_sad_epu8(bytes, _mm_setzero_si128()); }
#endif
