/* Sample adaptive offset. The twins are in sao.py. Samples are shifted to signed bytes, which compare and
 * saturate. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86

HELPER __m256i bytes(int value) { return _mm256_set1_epi8(value); }
HELPER __m256i load_signed(const uint8_t *from) { return load_32(from) ^ bytes(-128); }
HELPER __m256i sign_of_difference(__m256i a, __m256i b) {
    return _mm256_sub_epi8(_mm256_cmpgt_epi8(b, a), _mm256_cmpgt_epi8(a, b));
}

/* From -2 for a valley to 2 for a peak. */
HELPER __m256i edge_shapes(const uint8_t *from, int step) {
    __m256i centre = load_signed(from);
    return _mm256_add_epi8(sign_of_difference(centre, load_signed(from - step)),
                           sign_of_difference(centre, load_signed(from + step)));
}

HELPER void store_offset(uint8_t *to, const uint8_t *from, __m128i table, __m256i indices) {
    __m256i offsets = _mm256_shuffle_epi8(twice(table), indices);
    store_32(to, _mm256_adds_epi8(load_signed(from), offsets) ^ bytes(-128));
}

KERNEL void offset_bands_avx2(Plane target, Plane source, int width, int height, int band,
                              const int8_t *offsets) {
    __m128i table = load_4(offsets);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x += 32) {
            const uint8_t *from = row_of(source, y) + x;
            __m256i indices = _mm256_sub_epi8(_mm256_srli_epi16(load_32(from), 3), bytes(band)) & bytes(31);
            store_offset(row_of(target, y) + x, from, table, _mm256_min_epu8(indices, bytes(4)));
        }
}

KERNEL void offset_edges_avx2(Plane target, Plane source, int width, int height, int step,
                              const int8_t *offsets) {
    __m128i table = _mm_shuffle_epi8(load_4(offsets), _mm_set_epi64x(0, 0x0302040100));
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x += 32) {
            const uint8_t *from = row_of(source, y) + x;
            store_offset(row_of(target, y) + x, from, table,
                         _mm256_add_epi8(edge_shapes(from, step), bytes(2)));
        }
}

/* A lane sees at most 128 rows of 32 samples, so counts fit bytes and errors words. */
KERNEL void tally_edges_avx2(Plane original, Plane decoded, int width, int height, int step, Tally *tallies) {
    static const int8_t SHAPES[4] = {-2, -1, 1, 2};
    const __m256i columns =
        _mm256_setr_epi64x(0x0706050403020100, 0x0F0E0D0C0B0A0908, 0x1716151413121110, 0x1F1E1D1C1B1A1918);
    __m256i counts[4] = {0}, errors[4] = {0};
    for (int x = 0; x < width; x += 32) {
        __m256i inside = _mm256_cmpgt_epi8(bytes(width - x), columns);
        for (int y = 0; y < height; y++) {
            const uint8_t *from = row_of(decoded, y) + x;
            __m256i shapes = edge_shapes(from, step) & inside;
            __m256i error = _mm256_subs_epi8(load_signed(row_of(original, y) + x), load_signed(from));
            for (int i = 0; i < 4; i++) {
                __m256i members = _mm256_cmpeq_epi8(shapes, bytes(SHAPES[i]));
                counts[i] = _mm256_sub_epi8(counts[i], members);
                errors[i] = _mm256_add_epi16(errors[i], _mm256_maddubs_epi16(bytes(1), error & members));
            }
        }
    }
    for (int i = 0; i < 4; i++) {
        tallies[i].count = sum_lanes(_mm256_sad_epu8(counts[i], bytes(0)));
        tallies[i].error = sum_lanes(_mm256_madd_epi16(errors[i], _mm256_set1_epi16(1)));
    }
}
#endif
