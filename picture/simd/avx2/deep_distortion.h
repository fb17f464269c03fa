/* The AVX2 versions of distortion.py for 9 and 10 bits. */
#pragma once
#include "bitskip/picture/simd/avx2/hadamard.h"
#include "bitskip/picture/simd/avx2/words.h"

#if BITSKIP_X86
HELPER int deep_sad(Plane a, Plane b, int width, int height) {
    Words sums = {0};
    for (int y = 0; y < height; y++)
        sums += distance(load_some(row_of(a, y), width), load_some(row_of(b, y), width));
    return sum_words((__m256i)sums);
}

HELPER void deep_sad_four(Plane source, uint8_t **candidates, int stride, int *sads, int width, int height) {
    ROLLED for (int i = 0; i < 4; i++) sads[i] =
        deep_sad(source, (Plane){candidates[i], stride}, width, height);
}

HELPER int deep_ssd(Plane a, Plane b, int width, int height) {
    __m256i sums = _mm256_setzero_si256();
    for (int y = 0; y < height; y++) {
        __m256i errors = (__m256i)(load_some(row_of(a, y), width) - load_some(row_of(b, y), width));
        sums = _mm256_add_epi32(sums, _mm256_madd_epi16(errors, errors));
    }
    return sum_lanes(sums);
}

/* Row y; for a narrow block of more than four rows, row y + 4 too. */
HELPER Words rows_of_blocks(Plane block, int y, int width, int height) {
    if (width == 16 || height == 4) return load_some(row_of(block, y), width);
    return (Words)join(load_row(row_of(block, y), 2 * width), load_row(row_of(block, y + 4), 2 * width));
}

/* Of `a` from `b`, or with `is_mean` from the average of `b` and `c`. */
HELPER int deep_satd(Plane a, Plane b, Plane c, int is_mean, int width, int height) {
    __m256i rows[4], sums = _mm256_setzero_si256();
    ROLLED for (int y = 0; y < height; y += width == 16 ? 4 : 8) {
        UNROLLED for (int i = 0; i < 4; i++) {
            Words other = rows_of_blocks(b, y + i, width, height);
            if (is_mean) other = mean(other, rows_of_blocks(c, y + i, width, height));
            rows[i] = word_pair_stage((__m256i)(rows_of_blocks(a, y + i, width, height) - other));
        }
        sums = _mm256_add_epi32(sums, widened(satd_of_rows(rows[0], rows[1], rows[2], rows[3])));
    }
    return sum_lanes(sums);
}

HELPER void deep_copy(Plane target, Plane source, int width, int height) {
    UNROLLED for (int y = 0; y < height; y++)
        store_some(row_of(target, y), load_some(row_of(source, y), width), width);
}

HELPER void deep_average(Plane target, Plane a, Plane b, int width, int height) {
    for (int y = 0; y < height; y++)
        store_some(row_of(target, y), mean(load_some(row_of(a, y), width), load_some(row_of(b, y), width)),
                   width);
}

KERNEL int deep_satd_tile(Plane a, Plane b) {
    const __m256i signs = twice(_mm_setr_epi16(1, 1, 1, 1, -1, -1, -1, -1));
    __m256i rows[4];
    for (int y = 0; y < 4; y++) {
        __m256i errors = (__m256i)(rows_of_blocks(a, y, 8, 8) - rows_of_blocks(b, y, 8, 8));
        rows[y] = _mm256_add_epi16(_mm256_sign_epi16(errors, signs), _mm256_shuffle_epi32(errors, 0x4e));
    }
    return satd_of_tile(rows);
}
#endif
