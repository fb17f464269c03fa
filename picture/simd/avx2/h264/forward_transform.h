/* AVX2 versions of the kernels in encoder/h264/residual/transform.py. */
#pragma once
#include "bitskip/picture/h264/quantiser.h"
#include "bitskip/picture/simd/avx2/h264/transform.h"
#include "bitskip/picture/simd/avx2/words.h"

#if BITSKIP_X86
/* The core transform of the first (or second) four 16-bit values in each half, widened to 32 bits. */
HELPER __m256i transform_pairs(__m256i first_pair, __m256i second_pair) {
    const __m256i left = _mm256_broadcastsi128_si256(_mm_setr_epi16(1, 1, 2, 1, 1, -1, 1, -2));
    const __m256i right = _mm256_broadcastsi128_si256(_mm_setr_epi16(1, 1, -1, -2, -1, 1, 2, -1));
    return _mm256_add_epi32(_mm256_madd_epi16(first_pair, left), _mm256_madd_epi16(second_pair, right));
}
HELPER __m256i transform_first(__m256i v) {
    return transform_pairs(_mm256_shuffle_epi32(v, 0x00), _mm256_shuffle_epi32(v, 0x55));
}
HELPER __m256i transform_second(__m256i v) {
    return transform_pairs(_mm256_shuffle_epi32(v, 0xAA), _mm256_shuffle_epi32(v, 0xFF));
}

HELPER __m256i widened_difference(__m128i a, __m128i b) {
    return _mm256_sub_epi16(_mm256_cvtepu8_epi16(a), _mm256_cvtepu8_epi16(b));
}

HELPER void transform_block(Plane source, Plane prediction, int32_t *coefficients, int is_deep) {
    const __m256i double_high = _mm256_setr_epi32(0, 0, 0, 0, 1, 1, 1, 1);
    const __m256i negate_high = _mm256_setr_epi32(1, 1, 1, 1, -1, -1, -1, -1);
    __m256i error = is_deep
                        ? (__m256i)(load_quarters(source, 0, 1, 2, 3) - load_quarters(prediction, 0, 1, 2, 3))
                        : widened_difference(load_4x4(source), load_4x4(prediction));
    __m256i rows_02 = transform_first(error);
    __m256i rows_31 = _mm256_permute4x64_epi64(transform_second(error), 0x4E);
    __m256i sums = _mm256_add_epi32(rows_02, rows_31), differences = _mm256_sub_epi32(rows_02, rows_31);
    __m256i outer = _mm256_permute2x128_si256(sums, differences, 0x20);
    __m256i inner = _mm256_sign_epi32(_mm256_permute2x128_si256(sums, differences, 0x31), negate_high);
    store_32(coefficients, _mm256_add_epi32(_mm256_sllv_epi32(outer, double_high), inner));
    store_32(coefficients + 8, _mm256_sub_epi32(outer, _mm256_sllv_epi32(inner, double_high)));
}

HELPER Words rows_4_apart(Plane plane, int y, int is_deep) {
    const uint8_t *upper = row_of(plane, y), *lower = row_of(plane, y + 4);
    return is_deep ? load_halves(upper, lower) : (Words)_mm256_cvtepu8_epi16(load_8_pair(upper, lower));
}

/* Two rows of an upper block, in the low halves, and of the block below it. */
HELPER void store_row_pairs(int32_t *upper, __m256i row, __m256i next_row) {
    store_32(upper, _mm256_permute2x128_si256(row, next_row, 0x20));
    store_32(upper + 32, _mm256_permute2x128_si256(row, next_row, 0x31));
}

HELPER void transform_quadrant(Plane source, Plane prediction, int32_t *coefficients, int is_deep) {
    __m256i r[4];
    for (int y = 0; y < 4; y++)
        r[y] = (__m256i)(rows_4_apart(source, y, is_deep) - rows_4_apart(prediction, y, is_deep));
    __m256i outer_sum = _mm256_add_epi16(r[0], r[3]), outer_difference = _mm256_sub_epi16(r[0], r[3]);
    __m256i inner_sum = _mm256_add_epi16(r[1], r[2]), inner_difference = _mm256_sub_epi16(r[1], r[2]);
    r[0] = _mm256_add_epi16(outer_sum, inner_sum);
    r[1] = _mm256_add_epi16(_mm256_slli_epi16(outer_difference, 1), inner_difference);
    r[2] = _mm256_sub_epi16(outer_sum, inner_sum);
    r[3] = _mm256_sub_epi16(outer_difference, _mm256_slli_epi16(inner_difference, 1));
    for (int y = 0; y < 4; y += 2) {
        store_row_pairs(coefficients + 4 * y, transform_first(r[y]), transform_first(r[y + 1]));
        store_row_pairs(coefficients + 16 + 4 * y, transform_second(r[y]), transform_second(r[y + 1]));
    }
}

typedef int32_t Row __attribute__((vector_size(32)));

/* Down the eight columns at once. */
HELPER void core_8_columns(__m256i *rows) {
    Row s[4], d[4], *r = (Row *)rows;
    for (int i = 0; i < 4; i++) s[i] = r[i] + r[7 - i], d[i] = r[i] - r[7 - i];
    Row odd0 = d[1] + d[2] + d[0] + (d[0] >> 1), odd1 = d[0] - d[3] - d[2] - (d[2] >> 1);
    Row odd2 = d[0] + d[3] - d[1] - (d[1] >> 1), odd3 = d[1] - d[2] + d[3] + (d[3] >> 1);
    r[0] = s[0] + s[3] + s[1] + s[2];
    r[1] = odd0 + (odd3 >> 2);
    r[2] = s[0] - s[3] + ((s[1] - s[2]) >> 1);
    r[3] = odd1 + (odd2 >> 2);
    r[4] = s[0] + s[3] - s[1] - s[2];
    r[5] = odd2 - (odd1 >> 2);
    r[6] = ((s[0] - s[3]) >> 1) - (s[1] - s[2]);
    r[7] = (odd0 >> 2) - odd3;
}

HELPER __m256i row_of_8(Plane plane, int y, int is_deep) {
    return is_deep ? _mm256_cvtepu16_epi32(load_16(row_of(plane, y)))
                   : _mm256_cvtepu8_epi32(load_8(row_of(plane, y)));
}

HELPER void transform_large(Plane source, Plane prediction, int32_t *coefficients, int is_deep) {
    __m256i rows[8];
    for (int y = 0; y < 8; y++)
        rows[y] = minus(row_of_8(source, y, is_deep), row_of_8(prediction, y, is_deep));
    for (int pass = 0; pass < 2; pass++) {
        core_8_columns(rows);
        transpose_8x8(rows);
    }
    for (int y = 0; y < 8; y++) store_32(coefficients + 8 * y, rows[y]);
}

#define AT_BOTH_DEPTHS(name, helper)                                                                         \
    KERNEL void name(Plane source, Plane prediction, int32_t *out) { helper(source, prediction, out, 0); }   \
    KERNEL void deep_##name(Plane source, Plane prediction, int32_t *out) {                                  \
        helper(source, prediction, out, 1);                                                                  \
    }

AT_BOTH_DEPTHS(transform_4x4_avx2, transform_block)
AT_BOTH_DEPTHS(transform_quadrant_avx2, transform_quadrant)
AT_BOTH_DEPTHS(transform_8x8_avx2, transform_large)

HELPER __m256i quantise_8(const Quantiser *quantiser, const int32_t *coefficients, int at) {
    __m256i values = load_32(coefficients + at);
    __m256i scaled = _mm256_mullo_epi32(_mm256_abs_epi32(values), load_32(quantiser->scale + at));
    scaled = _mm256_add_epi32(scaled, _mm256_set1_epi32(quantiser->rounding));
    scaled = _mm256_srlv_epi32(scaled, _mm256_set1_epi32(quantiser->shift));
    return _mm256_sign_epi32(_mm256_min_epi32(scaled, _mm256_set1_epi32(quantiser->max_level)), values);
}

KERNEL int quantise_4x4_avx2(const Quantiser *quantiser, const int32_t *coefficients, int32_t *levels) {
    /* The zigzag scan, for the order that packing leaves: rows 0, 2, 1, 3. */
    const __m128i zigzag = _mm_setr_epi8(0, 1, 8, 4, 9, 2, 3, 10, 5, 12, 13, 6, 11, 7, 14, 15);
    __m256i upper = quantise_8(quantiser, coefficients, 0), lower = quantise_8(quantiser, coefficients, 8);
    int uncoded = 16 - quantiser->size;
    store_32(levels, upper);
    store_32(levels + 8, lower);
    __m256i words = _mm256_packs_epi32(upper, lower);
    __m128i bytes = _mm_shuffle_epi8(_mm_packs_epi16(low_half(words), high_half(words)), zigzag);
    return (_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_setzero_si128())) ^ 0xFFFF) >> uncoded;
}

KERNEL int nonzero_blocks_avx2(const Quantiser *quantiser, const int32_t *coefficients) {
    __m256i upper = load_32(quantiser->scale), lower = load_32(quantiser->scale + 8), peaks[4];
    for (int block = 0; block < 4; block++, coefficients += 16)
        peaks[block] =
            _mm256_max_epi32(_mm256_mullo_epi32(_mm256_abs_epi32(load_32(coefficients)), upper),
                             _mm256_mullo_epi32(_mm256_abs_epi32(load_32(coefficients + 8)), lower));
    __m256i most_for_zero = _mm256_set1_epi32((1 << quantiser->shift) - quantiser->rounding - 1);
    for (int block = 0; block < 4; block++) peaks[block] = _mm256_cmpgt_epi32(peaks[block], most_for_zero);
    /* Packing leaves each block four bytes of each half. */
    __m256i nonzero =
        _mm256_packs_epi16(_mm256_packs_epi32(peaks[0], peaks[1]), _mm256_packs_epi32(peaks[2], peaks[3]));
    __m128i empty = _mm_cmpeq_epi32(_mm_or_si128(low_half(nonzero), high_half(nonzero)), _mm_setzero_si128());
    return _mm_movemask_ps((__m128)empty) ^ 15;
}

KERNEL uint64_t quantise_8x8_avx2(const Quantiser *quantiser, const int32_t *coefficients, int32_t *levels) {
    uint64_t zeros = 0;
    for (int at = 0; at < 64; at += 8) {
        __m256i row = quantise_8(quantiser, coefficients, at);
        store_32(levels + at, row);
        zeros |= (uint64_t)_mm256_movemask_ps((__m256)_mm256_cmpeq_epi32(row, _mm256_setzero_si256())) << at;
    }
    return ~zeros;
}
#endif
