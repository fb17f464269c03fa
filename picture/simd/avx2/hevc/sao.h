/* Sample adaptive offset. The twins are in sao.py. Bytes are shifted to signed ones, which compare and
 * saturate. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
#include "bitskip/picture/simd/avx2/hevc/lanes.h"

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

HELPER Words deep_edge_shapes(const uint8_t *from, int step) {
    Words centre = load_lanes(from, 1), before = load_lanes(from - 2 * step, 1),
          after = load_lanes(from + 2 * step, 1);
    return (centre < before) - (centre > before) + (centre < after) - (centre > after);
}

/* Adds table[index] to 32 bytes of samples, and stores `size` bytes of them, rounded up to 8, 16 or 32. */
HELPER void store_offset(uint8_t *to, const uint8_t *from, __m256i table, __m256i indices, int size,
                         int depth, int deep) {
    __m256i offsets = _mm256_shuffle_epi8(table, deep ? _mm256_slli_epi16(indices, 8) : indices);
    __m256i samples = deep ? (__m256i)in_depth(load_lanes(from, 1) + ((Words)offsets >> 8), depth)
                           : _mm256_xor_si256(_mm256_adds_epi8(load_signed(from), offsets), bytes(-128));
    if (size > 16) store_32(to, samples);
    else store_row(to, low_half(samples), size > 8 ? 16 : 8);
}

HELPER void offset_band_rows(Plane target, Plane source, int width, int height, int band, __m256i table,
                             int deep) {
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width << deep; x += 32) {
            const uint8_t *from = row_of(source, y) + x;
            __m256i bands = _mm256_srli_epi16(load_32(from), deep ? source.depth - 5 : 3);
            __m256i indices = _mm256_min_epu8(_mm256_sub_epi8(bands, bytes(band)) & bytes(31), bytes(4));
            store_offset(row_of(target, y) + x, from, table, indices, width << deep, source.depth, deep);
        }
}

KERNEL void offset_bands_avx2(Plane target, Plane source, int width, int height, int band,
                              const int8_t *offsets) {
    FOR_DEPTH(source, offset_band_rows, target, source, width, height, band, twice(load_4(offsets)));
}

HELPER void offset_edge_rows(Plane target, Plane source, int width, int height, int step, __m256i table,
                             int deep) {
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width << deep; x += 32) {
            const uint8_t *from = row_of(source, y) + x;
            __m256i shapes = deep ? (__m256i)deep_edge_shapes(from, step) : edge_shapes(from, step);
            store_offset(row_of(target, y) + x, from, table, _mm256_add_epi8(shapes, bytes(2)), width << deep,
                         source.depth, deep);
        }
}

KERNEL void offset_edges_avx2(Plane target, Plane source, int width, int height, int step,
                              const int8_t *offsets) {
    __m128i table = _mm_shuffle_epi8(load_4(offsets), _mm_set_epi64x(0, 0x0302040100));
    FOR_DEPTH(source, offset_edge_rows, target, source, width, height, step, twice(table));
}

/* 32 words as signed bytes, in order. */
HELPER __m256i as_bytes(Words first, Words second) {
    return _mm256_permute4x64_epi64(_mm256_packs_epi16((__m256i)first, (__m256i)second), 0xD8);
}

/* A lane sees at most 128 rows of 32 samples, so counts fit bytes and errors words. */
HELPER void tally_edge_rows(Plane original, Plane decoded, int width, int height, int step, Tally *tallies,
                            int deep) {
    static const int8_t SHAPES[4] = {-2, -1, 1, 2};
    const __m256i columns =
        _mm256_setr_epi64x(0x0706050403020100, 0x0F0E0D0C0B0A0908, 0x1716151413121110, 0x1F1E1D1C1B1A1918);
    __m256i counts[4] = {0}, errors[4] = {0};
    for (int x = 0; x < width; x += 32) {
        __m256i inside = _mm256_cmpgt_epi8(bytes(width - x), columns);
        for (int y = 0; y < height; y++) {
            const uint8_t *from = sample_at(decoded, x, y, deep), *wanted = sample_at(original, x, y, deep);
            __m256i shapes =
                inside & (deep ? as_bytes(deep_edge_shapes(from, step), deep_edge_shapes(from + 32, step))
                               : edge_shapes(from, step));
            __m256i error = deep ? as_bytes(load_lanes(wanted, 1) - load_lanes(from, 1),
                                            load_lanes(wanted + 32, 1) - load_lanes(from + 32, 1))
                                 : _mm256_subs_epi8(load_signed(wanted), load_signed(from));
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

KERNEL void tally_edges_avx2(Plane original, Plane decoded, int width, int height, int step, Tally *tallies) {
    FOR_DEPTH(decoded, tally_edge_rows, original, decoded, width, height, step, tallies);
}
#endif
