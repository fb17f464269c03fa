/* The SATD of all modes. The twin is rate_modes in intra.py.

   Mode m is mode 36 - m transposed, and transposing does not change an SATD. So one pass rates two modes and
   never stores a prediction: the low half of each vector has a vertical mode against the source, and the
   high half its mirror image against the transposed source. */
#pragma once
#include "bitskip/picture/simd/avx2/hadamard.h"
#include "bitskip/picture/simd/avx2/hevc/predict.h"

#if BITSKIP_X86
#include "bitskip/picture/simd/avx2/hevc/transpose.h"

/* The last butterfly is left out: |a + b| + |a - b| is twice this. */
HELPER __m256i larger_magnitude(__m256i a, __m256i b) {
    return _mm256_max_epi16(_mm256_abs_epi16(a), _mm256_abs_epi16(b));
}

HELPER __m256i sum_each_half(__m256i values) {
    __m256i sums = _mm256_madd_epi16(values, words(1));
    sums = _mm256_add_epi32(sums, _mm256_unpackhi_epi64(sums, sums));
    return _mm256_add_epi32(sums, _mm256_srli_epi64(sums, 32));
}

/* `a` has the first two rows of two tiles of differences, and `b` the others. */
HELPER __m256i two_satds_4x4(__m256i a, __m256i b) {
    butterfly(&a, &b);
    __m256i c = _mm256_unpacklo_epi64(a, b), d = _mm256_unpackhi_epi64(a, b);
    butterfly(&c, &d);
    a = (__m256i)_mm256_shuffle_ps((__m256)c, (__m256)d, 0x88);
    b = (__m256i)_mm256_shuffle_ps((__m256)c, (__m256)d, 0xDD);
    butterfly(&a, &b);
    return sum_each_half(last_stage(a, b));
}

HELPER void butterflies(__m256i rows[8], int span) {
    for (int i = 0; i < 8; i++)
        if (!(i & span)) butterfly(&rows[i], &rows[i + span]);
}

HELPER __m256i two_satds_8x8(__m256i rows[8]) {
    butterflies(rows, 1), butterflies(rows, 2), butterflies(rows, 4);
    transpose_halves(rows);
    butterflies(rows, 1), butterflies(rows, 2);
    __m256i total = larger_magnitude(rows[0], rows[4]);
    for (int i = 1; i < 4; i++) total = _mm256_add_epi16(total, larger_magnitude(rows[i], rows[i + 4]));
    return _mm256_srli_epi32(_mm256_add_epi32(sum_each_half(total), _mm256_set1_epi32(1)), 1);
}

HELPER void store_satds(__m256i satds, int32_t *low, int32_t *high) {
    *low = _mm_cvtsi128_si32(low_half(satds));
    *high = _mm_cvtsi128_si32(high_half(satds));
}

HELPER const Sides *sides_for(const References *references, uint64_t smoothed, int mode) {
    return smoothed >> mode & 1 ? &references->smoothed : &references->plain;
}

HELPER __m256i mirrored_small_window(const Sides *sides, int mode) {
    __m256i main = join(load_16(sides->above + 1), load_16(sides->left + 1));
    return small_window(main, join(load_16(sides->left), load_16(sides->above)), mode);
}

HELPER __m256i widen_low(__m256i bytes) { return _mm256_unpacklo_epi8(bytes, _mm256_setzero_si256()); }
HELPER __m256i widen_high(__m256i bytes) { return _mm256_unpackhi_epi8(bytes, _mm256_setzero_si256()); }

HELPER void rate_angles_4x4(Plane source, const References *references, uint64_t smoothed, int x, int y,
                            TileCosts *tile, TileCosts *mirror) {
    __m128i transposition = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    __m256i both =
        join(load_4x4(moved(source, x, y)), _mm_shuffle_epi8(load_4x4(moved(source, y, x)), transposition));
    __m256i upper = widen_low(both), lower = widen_high(both);
    __m256i columns = _mm256_set1_epi64x(0x0003000200010000),
            rows = twice(_mm_setr_epi16(0, 0, 0, 0, 1, 1, 1, 1));
#pragma GCC unroll 17
    for (int mode = DIAGONAL; mode < MODE_COUNT; mode++) {
        if (mode == VERTICAL) continue;
        int angle = MODE_ANGLES[mode], offset = y * angle + 32 * (x - small_window_start(angle));
        __m256i window = mirrored_small_window(sides_for(references, smoothed, mode), mode);
        __m256i a = _mm256_sub_epi16(upper, interpolate(window, positions_of(columns, rows, mode, offset)));
        __m256i b = _mm256_sub_epi16(
            lower, interpolate(window, positions_of(columns, rows, mode, offset + 2 * angle)));
        store_satds(two_satds_4x4(a, b), &tile->of_mode[mode], &mirror->of_mode[36 - mode]);
    }
}

HELPER __m256i rate_angle_8x8(const __m256i source[8], __m256i window, int angle, int offset) {
    __m256i rows[8], columns = twice(_mm_setr_epi16(0, 32, 64, 96, 128, 160, 192, 224));
    __m256i positions = _mm256_add_epi16(columns, words(offset));
    for (int y = 0; y < 8; y++) {
        positions = _mm256_add_epi16(positions, words(angle));
        rows[y] = _mm256_sub_epi16(source[y], interpolate(window, positions));
    }
    return two_satds_8x8(rows);
}

HELPER void load_mirrored_tile(__m256i rows[8], Plane source, int x, int y) {
    for (int i = 0; i < 8; i++) rows[i] = twice(widen_8(row_of(source, x + i) + y));
    transpose_halves(rows);
    for (int i = 0; i < 8; i++) rows[i] = join(widen_8(row_of(source, y + i) + x), low_half(rows[i]));
}

HELPER void rate_angles_8x8(Plane source, const References *references, uint64_t smoothed, TileCosts *tile) {
    __m256i rows[8];
    load_mirrored_tile(rows, source, 0, 0);
#pragma GCC unroll 17
    for (int mode = DIAGONAL; mode < MODE_COUNT; mode++) {
        if (mode == VERTICAL) continue;
        __m256i window = mirrored_small_window(sides_for(references, smoothed, mode), mode);
        __m256i satds =
            rate_angle_8x8(rows, window, MODE_ANGLES[mode], -32 * small_window_start(MODE_ANGLES[mode]));
        store_satds(satds, &tile->of_mode[mode], &tile->of_mode[36 - mode]);
    }
}

HELPER void rate_angles_large(Plane source, const References *references, uint64_t smoothed, int size,
                              TileCosts *tiles) {
    ExtendedSide room[MODE_COUNT][2];
    const uint8_t *above[MODE_COUNT], *left[MODE_COUNT];
    for (int mode = DIAGONAL; mode < MODE_COUNT; mode++) {
        const Sides *sides = sides_for(references, smoothed, mode);
        above[mode] = extend(&room[mode][0], sides->above, sides->left, size, mode);
        left[mode] = extend(&room[mode][1], sides->left, sides->above, size, mode);
    }
    for (int y = 0; y < size; y += 8)
        for (int x = 0; x < size; x += 8) {
            TileCosts *tile = &tiles[(y * size / 8 + x) / 8], *mirror = &tiles[(x * size / 8 + y) / 8];
            __m256i rows[8];
            load_mirrored_tile(rows, source, x, y);
            for (int mode = DIAGONAL; mode < MODE_COUNT; mode++) {
                if (mode == VERTICAL) continue;
                int angle = MODE_ANGLES[mode], start = window_start(angle, y);
                __m256i window = join(load_16(above[mode] + x + start), load_16(left[mode] + x + start));
                __m256i satds = rate_angle_8x8(rows, window, angle, y * angle - 32 * start);
                store_satds(satds, &tile->of_mode[mode], &mirror->of_mode[36 - mode]);
            }
        }
}

/* Two modes that are not plain interpolations: these are predicted into memory. */
HELPER void rate_two_modes(Plane source, const References *references, uint64_t smoothed, int log2,
                           int tile_log2, int first, int second, TileCosts *tile) {
    uint8_t samples[2][64 * 64];
    int size = 1 << log2;
    Plane a = {samples[0], size, 8}, b = {samples[1], size, 8};
    predict_sized(a, sides_for(references, smoothed, first), log2, first, log2 < 5);
    predict_sized(b, sides_for(references, smoothed, second), log2, second, log2 < 5);
    for (int y = 0; y < size; y += 1 << tile_log2)
        for (int x = 0; x < size; x += 1 << tile_log2, tile++) {
            __m256i satds, rows[8];
            if (tile_log2 == 2) {
                __m256i wanted = twice(load_4x4(moved(source, x, y)));
                __m256i both = join(load_4x4(moved(a, x, y)), load_4x4(moved(b, x, y)));
                satds = two_satds_4x4(_mm256_sub_epi16(widen_low(wanted), widen_low(both)),
                                      _mm256_sub_epi16(widen_high(wanted), widen_high(both)));
            } else {
                for (int i = 0; i < 8; i++)
                    rows[i] =
                        _mm256_sub_epi16(twice(widen_8(row_of(source, y + i) + x)),
                                         join(widen_8(row_of(a, y + i) + x), widen_8(row_of(b, y + i) + x)));
                satds = two_satds_8x8(rows);
            }
            store_satds(satds, &tile->of_mode[first], &tile->of_mode[second]);
        }
}

HELPER void rate_other_modes(Plane source, const References *references, uint64_t smoothed, int log2,
                             int tile_log2, TileCosts *tiles) {
    rate_two_modes(source, references, smoothed, log2, tile_log2, PLANAR, DC, tiles);
    rate_two_modes(source, references, smoothed, log2, tile_log2, HORIZONTAL, VERTICAL, tiles);
}

KERNEL void rate_modes_avx2(Plane source, const References *references, int log2, int tile_log2,
                            uint64_t smoothed, TileCosts *tiles) {
    if (log2 == 2) {
        rate_angles_4x4(source, references, 0, 0, 0, tiles, tiles);
        rate_other_modes(source, references, 0, 2, 2, tiles);
    } else if (tile_log2 == 2) {
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++)
            rate_angles_4x4(source, references, smoothed, i % 2 * 4, i / 2 * 4, &tiles[i],
                            &tiles[i % 2 * 2 + i / 2]);
        rate_other_modes(source, references, smoothed, 3, 2, tiles);
    } else if (log2 == 3) {
        rate_angles_8x8(source, references, smoothed, tiles);
        rate_other_modes(source, references, smoothed, 3, 3, tiles);
    } else {
        rate_angles_large(source, references, smoothed, 1 << log2, tiles);
        rate_other_modes(source, references, smoothed, log2, 3, tiles);
    }
}
#endif
