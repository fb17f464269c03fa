/* The luma interpolation filter, on two rows at once: one in each half of a vector. */
#pragma once
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
typedef struct {
    __m256i left,
        right; /* columns 0 to 7 and 8 to 15. Narrow blocks never use the right, so it costs nothing */
} Columns;

HELPER __m256i load_rows(const uint8_t *row, ptrdiff_t stride, int width) {
    return join(load_row(row, width), load_row(row + stride, width));
}

HELPER __m256i weigh_pairs(__m256i pairs, int first, int second) {
    return _mm256_maddubs_epi16(pairs, _mm256_set1_epi16((short)(256 * second + (first & 255))));
}

HELPER __m256i six_taps(__m256i ab, __m256i cd, __m256i ef) {
    return _mm256_add_epi16(_mm256_add_epi16(weigh_pairs(ab, 1, -5), weigh_pairs(ef, -5, 1)),
                            weigh_pairs(cd, 20, 20));
}

/* Each of eight bytes from `first` on, with its successor. */
HELPER __m256i neighbour_pairs(__m256i bytes, int first) {
    __m256i pairs = twice(_mm_setr_epi8(0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8));
    return _mm256_shuffle_epi8(bytes, _mm256_add_epi8(pairs, _mm256_set1_epi8(first)));
}

HELPER __m256i taps_across_8(const uint8_t *row, ptrdiff_t stride) {
    __m256i bytes = load_rows(row - 2, stride, 16);
    return six_taps(neighbour_pairs(bytes, 0), neighbour_pairs(bytes, 2), neighbour_pairs(bytes, 4));
}

HELPER Columns taps_across(const uint8_t *row, ptrdiff_t stride) {
    return (Columns){taps_across_8(row, stride), taps_across_8(row + 8, stride)};
}

HELPER __m256i to_samples(Columns sums, int shift, int width) {
    __m256i scale = _mm256_set1_epi16(32768 >> shift), left = _mm256_mulhrs_epi16(sums.left, scale);
    return _mm256_packus_epi16(left, width == 16 ? _mm256_mulhrs_epi16(sums.right, scale) : left);
}

/* A vertical filter that moves down two rows at a time. */
typedef struct {
    Columns upper, middle;
} Descent;

HELPER Columns pairs_down(const uint8_t *row, ptrdiff_t stride, int width) {
    __m256i upper = load_rows(row, stride, width), lower = load_rows(row + stride, stride, width);
    return (Columns){_mm256_unpacklo_epi8(upper, lower), _mm256_unpackhi_epi8(upper, lower)};
}

HELPER Descent start_vertical(const uint8_t *row, ptrdiff_t stride, int width) {
    return (Descent){pairs_down(row - 2 * stride, stride, width), pairs_down(row, stride, width)};
}

HELPER __m256i next_vertical(Descent *rows, const uint8_t *row, ptrdiff_t stride, int width) {
    Columns lower = pairs_down(row + 2 * stride, stride, width);
    Columns sums = {six_taps(rows->upper.left, rows->middle.left, lower.left),
                    six_taps(rows->upper.right, rows->middle.right, lower.right)};
    *rows = (Descent){rows->middle, lower};
    return to_samples(sums, 5, width);
}

/* The same over horizontal sums. With rows y and y + 1 next, it holds those of rows y - 2 to y + 2. */
typedef struct {
    Columns minus_2, minus_1, own, plus_1; /* each is that row and the next */
} CentreDescent;

HELPER Columns between(Columns upper, Columns lower) {
    return (Columns){_mm256_permute2x128_si256(upper.left, lower.left, 0x21),
                     _mm256_permute2x128_si256(upper.right, lower.right, 0x21)};
}

HELPER CentreDescent start_centre(const uint8_t *row, ptrdiff_t stride) {
    Columns minus_1 = taps_across(row - stride, stride), plus_1 = taps_across(row + stride, stride);
    return (CentreDescent){between(taps_across(row - 2 * stride, 0), minus_1), minus_1,
                           between(minus_1, plus_1), plus_1};
}

/* (a - 5 * b + 20 * c) >> 4 within 16 bits. The one sum that can saturate does so only far beyond 0 or 255.
 */
HELPER __m256i taps_of_sums(__m256i r0, __m256i r1, __m256i r2, __m256i r3, __m256i r4, __m256i r5) {
    __m256i a = _mm256_add_epi16(r0, r5), b = _mm256_add_epi16(r1, r4), c = _mm256_add_epi16(r2, r3);
    __m256i quarter = _mm256_adds_epi16(_mm256_sub_epi16(_mm256_srai_epi16(_mm256_sub_epi16(a, b), 2), b), c);
    return _mm256_add_epi16(_mm256_srai_epi16(quarter, 2), c);
}

HELPER __m256i next_centre(CentreDescent *rows, const uint8_t *row, ptrdiff_t stride, int width) {
    Columns plus_3 = taps_across(row + 3 * stride, stride), plus_2 = between(rows->plus_1, plus_3);
    Columns sums = {taps_of_sums(rows->minus_2.left, rows->minus_1.left, rows->own.left, rows->plus_1.left,
                                 plus_2.left, plus_3.left),
                    taps_of_sums(rows->minus_2.right, rows->minus_1.right, rows->own.right,
                                 rows->plus_1.right, plus_2.right, plus_3.right)};
    *rows = (CentreDescent){rows->own, rows->plus_1, plus_2, plus_3};
    return to_samples(sums, 6, width);
}
#endif
