/* The AVX2 versions of distortion.py. Each is written once for any shape and compiled for all seven. */
#pragma once
#include "bitskip/picture/hadamard_avx2.h"

#if BITSKIP_X86
/* Sixteen samples from row y on: one row, two or four. */
HELPER __m128i load_rows(Plane block, int y, int width) {
    if (width == 16) return load_16(row_of(block, y));
    if (width == 8) return load_8_pair(row_of(block, y), row_of(block, y + 1));
    return load_4x4(moved(block, 0, y));
}

HELPER int sum_halves(__m128i sums) {
    return _mm_cvtsi128_si32(_mm_add_epi32(sums, _mm_unpackhi_epi64(sums, sums)));
}

HELPER __m128i sad_halves(Plane a, Plane b, int width, int height) {
    __m128i sums = _mm_setzero_si128();
    UNROLLED for (int y = 0; y < height; y += 16 / width)
        sums = _mm_add_epi32(sums, _mm_sad_epu8(load_rows(a, y, width), load_rows(b, y, width)));
    return sums;
}

HELPER int any_sad(Plane a, Plane b, int width, int height) {
    return sum_halves(sad_halves(a, b, width, height));
}

HELPER void any_sad_four(Plane source, uint8_t **candidates, int stride, int *sads, int width, int height) {
    __m128i sums[4] = {0};
    Plane blocks[4];
    for (int i = 0; i < 4; i++) blocks[i] = (Plane){candidates[i], stride, 8};
    ROLLED for (int y = 0; y < height; y += 4) {
        UNROLLED for (int i = 0; i < 4; i++)
            sums[i] =
                _mm_add_epi32(sums[i], sad_halves(moved(source, 0, y), moved(blocks[i], 0, y), width, 4));
    }
    store_16(sads, _mm_hadd_epi32(_mm_packus_epi32(sums[0], sums[1]), _mm_packus_epi32(sums[2], sums[3])));
}

HELPER __m256i squared_differences(__m128i a, __m128i b) {
    __m256i differences = _mm256_sub_epi16(_mm256_cvtepu8_epi16(a), _mm256_cvtepu8_epi16(b));
    return _mm256_madd_epi16(differences, differences);
}

HELPER int any_ssd(Plane a, Plane b, int width, int height) {
    __m256i sums = _mm256_setzero_si256();
    UNROLLED for (int y = 0; y < height; y += 16 / width)
        sums = _mm256_add_epi32(sums, squared_differences(load_rows(a, y, width), load_rows(b, y, width)));
    return sum_lanes(sums);
}

/* A row of 16 samples, or rows y and y + 4 of 8, through pair_stage. */
HELPER __m256i staged_row(Plane block, int y, int width) {
    if (width == 16)
        return pair_stage(_mm256_shuffle_epi8(twice(load_16(row_of(block, y))),
                                              _mm256_setr_epi64x(0x0706050403020100, 0x0706050403020100,
                                                                 0x0f0e0d0c0b0a0908, 0x0f0e0d0c0b0a0908)));
    return pair_stage(
        _mm256_blend_epi32(broadcast_8(row_of(block, y)), broadcast_8(row_of(block, y + 4)), 0xf0));
}

HELPER __m256i staged_difference(Plane a, Plane b, int y, int width) {
    return _mm256_sub_epi16(staged_row(a, y, width), staged_row(b, y, width));
}

/* The 4x4 blocks of a small shape, one in each half; the second half of a 4x4 is empty. */
HELPER __m256i load_small(Plane block, int width, int height) {
    if (width == height) return _mm256_zextsi128_si256(load_4x4(block));
    return join(load_4x4(block), load_4x4(moved(block, width - 4, height - 4)));
}

HELPER int any_satd(Plane a, Plane b, int width, int height) {
    if (width == 4 || height == 4) {
        __m256i a0, a1, b0, b1;
        hadamard_4x4_pair(load_small(a, width, height), &a0, &a1);
        hadamard_4x4_pair(load_small(b, width, height), &b0, &b1);
        return sum_words(last_stage(_mm256_sub_epi16(a0, b0), _mm256_sub_epi16(a1, b1)));
    }
    __m256i sums = _mm256_setzero_si256(); /* a word gains at most 4080 a turn */
    for (int y = 0; y < height; y += 64 / width)
        sums = _mm256_add_epi16(
            sums, satd_of_rows(staged_difference(a, b, y, width), staged_difference(a, b, y + 1, width),
                               staged_difference(a, b, y + 2, width), staged_difference(a, b, y + 3, width)));
    return sum_words(sums);
}

HELPER void any_copy(Plane target, Plane source, int width, int height) {
    UNROLLED for (int y = 0; y < height; y++)
        store_row(row_of(target, y), load_row(row_of(source, y), width), width);
}

HELPER void any_average(Plane target, Plane a, Plane b, int width, int height) {
    UNROLLED for (int y = 0; y < height; y++)
        store_row(row_of(target, y),
                  _mm_avg_epu8(load_row(row_of(a, y), width), load_row(row_of(b, y), width)), width);
}

#define KERNELS_OF_SHAPE(W, H)                                                                               \
    KERNEL int sad_##W##x##H(Plane a, Plane b, int shape) { return any_sad(a, b, W, H); }                    \
    KERNEL int satd_##W##x##H(Plane a, Plane b, int shape) { return any_satd(a, b, W, H); }                  \
    KERNEL int ssd_##W##x##H(Plane a, Plane b, int shape) { return any_ssd(a, b, W, H); }                    \
    KERNEL void sad_four_##W##x##H(Plane source, uint8_t **candidates, int stride, int *sads, int shape) {   \
        any_sad_four(source, candidates, stride, sads, W, H);                                                \
    }                                                                                                        \
    KERNEL void copy_##W##x##H(Plane target, Plane source, int shape) { any_copy(target, source, W, H); }    \
    KERNEL void average_##W##x##H(Plane target, Plane a, Plane b, int shape) {                               \
        any_average(target, a, b, W, H);                                                                     \
    }

KERNELS_OF_SHAPE(16, 16)
KERNELS_OF_SHAPE(16, 8)
KERNELS_OF_SHAPE(8, 16)
KERNELS_OF_SHAPE(8, 8)
KERNELS_OF_SHAPE(8, 4)
KERNELS_OF_SHAPE(4, 8)
KERNELS_OF_SHAPE(4, 4)

/* Rows y to y + 3 in the low half and y + 8 on in the high one: sums of two columns. */
HELPER __m256i column_pair_sads(Plane a, Plane b, int y) {
    __m256i sums = _mm256_setzero_si256();
    for (int i = y; i < y + 4; i++) {
        __m256i from_a = join(load_16(row_of(a, i)), load_16(row_of(a, i + 8)));
        __m256i from_b = join(load_16(row_of(b, i)), load_16(row_of(b, i + 8)));
        sums =
            _mm256_add_epi16(sums, _mm256_maddubs_epi16(byte_distance(from_a, from_b), _mm256_set1_epi8(1)));
    }
    return sums;
}

KERNEL void sad_grid(Plane a, Plane b, uint16_t *sads) {
    store_32(sads, _mm256_hadd_epi16(column_pair_sads(a, b, 0), column_pair_sads(a, b, 4)));
}

KERNEL int satd_tile(Plane a, Plane b) {
    __m256i rows[4], sums = _mm256_setzero_si256();
    for (int y = 0; y < 4; y++) rows[y] = staged_difference(a, b, y, 8);
    butterfly(&rows[0], &rows[1]);
    butterfly(&rows[2], &rows[3]);
    butterfly(&rows[0], &rows[2]);
    butterfly(&rows[1], &rows[3]);
    for (int i = 0; i < 4; i += 2) {
        __m256i upper = _mm256_permute2x128_si256(rows[i], rows[i + 1], 0x20);
        __m256i lower = _mm256_permute2x128_si256(rows[i], rows[i + 1], 0x31);
        butterfly(&upper, &lower);
        __m256i left = (__m256i)_mm256_shuffle_ps((__m256)upper, (__m256)lower, 0x88);
        __m256i right = (__m256i)_mm256_shuffle_ps((__m256)upper, (__m256)lower, 0xdd);
        butterfly(&left, &right);
        sums = _mm256_add_epi16(sums, last_stage(left, right));
    }
    return (sum_words(sums) + 1) >> 1;
}

KERNEL uint64_t plane_ssd(Plane a, Plane b, int width, int height) {
    enum { RUN = 16384 }; /* samples whose sum fits an int */
    uint64_t total = 0;
    for (int y = 0; y < height; y++) {
        const uint8_t *row_a = row_of(a, y), *row_b = row_of(b, y);
        int x = 0;
        while (x + 16 <= width) {
            __m256i sums = _mm256_setzero_si256();
            for (int end = width - x < RUN ? width : x + RUN; x + 16 <= end; x += 16)
                sums = _mm256_add_epi32(sums, squared_differences(load_16(row_a + x), load_16(row_b + x)));
            total += sum_lanes(sums);
        }
        for (; x < width; x++) total += (row_a[x] - row_b[x]) * (row_a[x] - row_b[x]);
    }
    return total;
}
#endif

#define OF_SHAPE(name, shape)                                                                                \
    IF_X86(((__typeof__ (&name##_4x4)[]){name##_16x16, name##_16x8, name##_8x16, name##_8x8, name##_8x4,     \
                                         name##_4x8, name##_4x4}[shape]))
#define SAD_OF_SHAPE(shape) OF_SHAPE(sad, shape)
#define SATD_OF_SHAPE(shape) OF_SHAPE(satd, shape)
#define SSD_OF_SHAPE(shape) OF_SHAPE(ssd, shape)
#define SAD_FOUR_OF_SHAPE(shape) OF_SHAPE(sad_four, shape)
#define COPY_OF_SHAPE(shape) OF_SHAPE(copy, shape)
#define AVERAGE_OF_SHAPE(shape) OF_SHAPE(average, shape)
