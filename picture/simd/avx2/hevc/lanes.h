/* Sixteen samples of any depth as Words. `deep` says that they are words in memory too, and must be a
   constant. Included under `#if BITSKIP_X86`. */
#pragma once
#include "bitskip/picture/simd/avx2/words.h"

/* Calls a helper, whose last parameter is `deep`, in the version for the plane. */
#define FOR_DEPTH(plane, helper, ...) ((plane).depth > 8 ? helper(__VA_ARGS__, 1) : helper(__VA_ARGS__, 0))

HELPER uint8_t *sample_at(Plane plane, int x, int y, int deep) { return row_of(plane, y) + x * (1 + deep); }

HELPER Words load_lanes(const uint8_t *from, int deep) {
    return (Words)(deep ? load_32(from) : _mm256_cvtepu8_epi16(load_16(from)));
}

/* Eight samples from each place. */
HELPER Words load_split_lanes(const uint8_t *low, const uint8_t *high, int deep) {
    return deep ? load_halves(low, high) : (Words)_mm256_cvtepu8_epi16(load_8_pair(low, high));
}

/* Both stores clip to the depth. */
HELPER void store_lanes(uint8_t *to, Words lanes, int depth, int deep) {
    if (deep) store_32(to, (__m256i)in_depth(lanes, depth));
    else store_16(to, _mm_packus_epi16(low_half((__m256i)lanes), high_half((__m256i)lanes)));
}

HELPER void store_split_lanes(uint8_t *low, uint8_t *high, Words lanes, int depth, int deep) {
    if (deep) store_halves(low, high, in_depth(lanes, depth), 8);
    else store_8_pair(low, high, _mm_packus_epi16(low_half((__m256i)lanes), high_half((__m256i)lanes)));
}
