/* The AVX2 version of full.best_in_window, for 8-bit samples. */
#pragma once
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
#define SATURATED 0xFFFF

/* The SADs at eight positions side by side, and at the eight below them. */
HELPER __m256i sads_8x2(Plane source, const uint8_t *reference, ptrdiff_t stride, int width, int height) {
    __m256i sads = _mm256_setzero_si256();
    for (int y = 0; y < height; y++, reference += stride) {
        const uint8_t *row = row_of(source, y);
        __m256i block = width == 4 ? _mm256_broadcastd_epi32(load_4(row))
                      : width == 8 ? _mm256_broadcastq_epi64(load_8(row))
                                   : _mm256_broadcastsi128_si256(load_16(row));
        __m256i near = join(load_16(reference), load_16(reference + stride));
        sads = _mm256_add_epi16(sads, _mm256_mpsadbw_epu8(near, block, 000));
        if (width > 4) sads = _mm256_add_epi16(sads, _mm256_mpsadbw_epu8(near, block, 055));
        if (width > 8) {
            __m256i far = join(load_16(reference + 8), load_16(reference + stride + 8));
            sads = _mm256_add_epi16(sads, _mm256_mpsadbw_epu8(far, block, 022));
            sads = _mm256_add_epi16(sads, _mm256_mpsadbw_epu8(far, block, 077));
        }
    }
    return sads;
}

HELPER int64_t scan_window(Plane source, Plane reference, int width, int height, const uint16_t *column_costs,
                           const uint16_t *row_costs) {
    const __m256i lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    int64_t best = INT64_MAX;
    for (int x = 0; column_costs[x] != SATURATED; x += 8) {
        __m256i prices = _mm256_broadcastsi128_si256(load_16(column_costs + x));
        __m256i least = _mm256_set1_epi16(-1), rows = _mm256_setzero_si256();
        for (int y = 0; row_costs[y] != SATURATED; y += 2) {
            __m256i costs = sads_8x2(source, row_of(reference, y) + x, reference.stride, width, height);
            costs = _mm256_adds_epu16(costs, prices);
            costs = _mm256_adds_epu16(costs, join(_mm_set1_epi16(row_costs[y]), _mm_set1_epi16(row_costs[y + 1])));
            costs = _mm256_min_epu16(costs, least);
            rows = _mm256_blendv_epi8(_mm256_set1_epi16(y), rows, _mm256_cmpeq_epi16(costs, least));
            least = costs;
        }
        /* RateAndDistortion, row and column in one number, so that ties go to the first position in raster order. */
        __m256i upper = _mm256_or_si256(_mm256_slli_epi32(_mm256_cvtepu16_epi32(low_half(least)), 13),
                                        _mm256_slli_epi32(_mm256_cvtepu16_epi32(low_half(rows)), 3));
        __m256i lower = _mm256_or_si256(_mm256_slli_epi32(_mm256_cvtepu16_epi32(high_half(least)), 13),
                                        _mm256_slli_epi32(_mm256_cvtepu16_epi32(high_half(rows)), 3));
        __m256i keys = _mm256_or_si256(_mm256_min_epi32(upper, _mm256_or_si256(lower, _mm256_set1_epi32(8))), lanes);
        __m128i key = _mm_min_epi32(low_half(keys), high_half(keys));
        key = _mm_min_epi32(key, _mm_unpackhi_epi64(key, key));
        int64_t found = _mm_cvtsi128_si32(_mm_min_epi32(key, _mm_srli_epi64(key, 32)));
        found = found >> 3 << 10 | (x + (found & 7));
        best = found < best ? found : best;
    }
    return best;
}

KERNEL int64_t best_in_window_avx2(Plane source, Plane reference, int width, int height,
                                   const uint16_t *column_costs, const uint16_t *row_costs) {
#define SCAN(w, h) if (width == w && height == h) return scan_window(source, reference, w, h, column_costs, row_costs)
    SCAN(4, 4); SCAN(4, 8); SCAN(8, 4); SCAN(8, 8); SCAN(8, 16); SCAN(16, 8);
#undef SCAN
    return scan_window(source, reference, 16, 16, column_costs, row_costs);
}
#endif
