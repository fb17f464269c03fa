/* Transforms and scaling. The twins are in transform.py.

   Both passes of a transform are matrix products whose right-hand matrix has each two rows interleaved. The
   first pass writes its result in the layout that the second needs, so nothing is ever transposed. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
#include "bitskip/picture/simd/avx2/hevc/lanes.h"

/* From the sample with this index in the block's raster order. */
HELPER __m256i load_16_samples(Plane block, int log2, int index, int deep) {
    const uint8_t *from = sample_at(block, index & ((1 << log2) - 1), index >> log2, deep);
    if (log2 == 2)
        return deep ? (__m256i)load_quarters(block, 0, 1, 2, 3) : _mm256_cvtepu8_epi16(load_4x4(block));
    return (__m256i)(log2 == 3 ? load_split_lanes(from, from + block.stride, deep) : load_lanes(from, deep));
}

HELPER void store_16_samples(Plane block, int log2, int index, __m256i values, int deep) {
    uint8_t *to = sample_at(block, index & ((1 << log2) - 1), index >> log2, deep);
    if (log2 > 3) store_lanes(to, (Words)values, block.depth, deep);
    else if (log2 == 3) store_split_lanes(to, to + block.stride, (Words)values, block.depth, deep);
    else if (!deep) store_4x4(block, _mm_packus_epi16(low_half(values), high_half(values)));
    else {
        values = (__m256i)in_depth((Words)values, block.depth);
        store_8_pair(to, row_of(block, 1), low_half(values));
        store_8_pair(row_of(block, 2), row_of(block, 3), high_half(values));
    }
}

#define FOR_EACH_SIZE(log2, call) (log2 == 2 ? call(2) : log2 == 3 ? call(3) : log2 == 4 ? call(4) : call(5))

HELPER void subtract_sized(Plane source, Plane prediction, int log2, int16_t *residual, int deep) {
    for (int i = 0; i < 1 << 2 * log2; i += 16)
        store_32(residual + i, _mm256_sub_epi16(load_16_samples(source, log2, i, deep),
                                                load_16_samples(prediction, log2, i, deep)));
}

KERNEL void subtract_avx2(Plane source, Plane prediction, int log2, int16_t *residual) {
#define SUBTRACT(n) FOR_DEPTH(source, subtract_sized, source, prediction, n, residual)
    FOR_EACH_SIZE(log2, SUBTRACT);
}

HELPER void add_sized(Plane target, Plane prediction, int log2, const int16_t *residual, int deep) {
    for (int i = 0; i < 1 << 2 * log2; i += 16)
        store_16_samples(target, log2, i,
                         _mm256_adds_epi16(load_16_samples(prediction, log2, i, deep), load_32(residual + i)),
                         deep);
}

KERNEL void add_avx2(Plane target, Plane prediction, int log2, const int16_t *residual) {
#define ADD(n) FOR_DEPTH(target, add_sized, target, prediction, n, residual)
    FOR_EACH_SIZE(log2, ADD);
}

/* In each half, turns four words of one row and four of the next into pairs. */
HELPER __m256i interleave_rows(__m256i rows) {
    __m128i order = _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
    return _mm256_shuffle_epi8(rows, twice(order));
}

HELPER __m256i add_products(__m256i sums, __m256i a, __m256i b) {
    return _mm256_add_epi32(sums, _mm256_madd_epi16(a, b));
}

HELPER __m256i narrow(__m256i a, __m256i b, int shift) {
    __m256i shifts = _mm256_set1_epi32(shift);
    return _mm256_packs_epi32(_mm256_srav_epi32(a, shifts), _mm256_srav_epi32(b, shifts));
}

HELPER __m256i multiply_4x4(__m256i a, __m256i b_pairs, int shift) {
    __m256i upper = _mm256_permute4x64_epi64(b_pairs, 0x44), lower = _mm256_permute4x64_epi64(b_pairs, 0xEE);
    __m256i half = _mm256_set1_epi32(1 << (shift - 1));
    __m256i even = add_products(add_products(half, _mm256_shuffle_epi32(a, 0x00), upper),
                                _mm256_shuffle_epi32(a, 0x55), lower);
    __m256i odd = add_products(add_products(half, _mm256_shuffle_epi32(a, 0xAA), upper),
                               _mm256_shuffle_epi32(a, 0xFF), lower);
    return narrow(even, odd, shift);
}

/* The first `width` columns of the product, rounded up to a step. */
HELPER void multiply_blocks(const int16_t *a, const int16_t *b_pairs, int size, int terms, int width,
                            int shift, int16_t *product, int as_pairs) {
    const int vectors = size > 8 ? 2 : 1;
    for (int y = 0; y < size; y += 4)
        for (int x = 0; x < width; x += 8 * vectors) {
            __m256i sums[2][4];
            for (int v = 0; v < vectors; v++)
                for (int row = 0; row < 4; row++) sums[v][row] = _mm256_set1_epi32(1 << (shift - 1));
#pragma GCC unroll 2
            for (int k = 0; k < terms; k += 2)
                for (int row = 0; row < 4; row++) {
                    __m256i pair = _mm256_set1_epi32(*(const unaligned_int32 *)(a + (y + row) * size + k));
                    for (int v = 0; v < vectors; v++)
                        sums[v][row] =
                            add_products(sums[v][row], pair, load_32(b_pairs + k * size + 2 * x + 16 * v));
                }
            for (int row = 0; row < 4; row += 2) {
                int16_t *to = product + (y + row) * size;
                __m256i first = narrow(sums[0][row], sums[0][row + 1], shift);
                __m256i second = narrow(sums[vectors - 1][row], sums[vectors - 1][row + 1], shift);
                if (as_pairs) {
                    store_32(to + 2 * x, interleave_rows(first));
                    if (vectors == 2) store_32(to + 2 * x + 16, interleave_rows(second));
                } else if (vectors == 1) {
                    store_32(to, _mm256_permute4x64_epi64(first, 0xD8));
                } else {
                    store_32(to + x, _mm256_permute4x64_epi64(_mm256_unpacklo_epi64(first, second), 0xD8));
                    store_32(to + size + x,
                             _mm256_permute4x64_epi64(_mm256_unpackhi_epi64(first, second), 0xD8));
                }
            }
        }
}

HELPER void forward_sized(const Basis *basis, int log2, const int16_t *residual, int depth,
                          int16_t *coefficients) {
    int size = 1 << log2;
    if (log2 == 2) {
        __m256i halfway = multiply_4x4(load_32(residual), load_32(basis->column_pairs), depth - 7);
        store_32(coefficients, multiply_4x4(load_32(basis->rows), interleave_rows(halfway), 8));
        return;
    }
    int16_t halfway[1024] __attribute__((aligned(32)));
    multiply_blocks(residual, basis->column_pairs, size, size, size, log2 + depth - 9, halfway, 1);
    multiply_blocks(basis->rows, halfway, size, size, size, log2 + 6, coefficients, 0);
}

KERNEL void forward_avx2(const Basis *basis, const int16_t *residual, int depth, int16_t *coefficients) {
#define FORWARD(n) forward_sized(basis, n, residual, depth, coefficients)
    FOR_EACH_SIZE(basis->log2, FORWARD);
}

HELPER void inverse_sized(const Basis *basis, int log2, const int16_t *coefficients, int width, int height,
                          int depth, int16_t *residual) {
    int size = 1 << log2;
    if (log2 == 2) {
        __m256i halfway = multiply_4x4(load_32(basis->columns), interleave_rows(load_32(coefficients)), 7);
        store_32(residual, multiply_4x4(halfway, load_32(basis->row_pairs), 20 - depth));
        return;
    }
    int16_t pairs[1024] __attribute__((aligned(32))), halfway[1024] __attribute__((aligned(32)));
    for (int y = 0; y < height; y += 2)
        for (int x = 0; x < size; x += 8) {
            __m256i rows =
                join(load_16(coefficients + y * size + x), load_16(coefficients + (y + 1) * size + x));
            store_32(pairs + y * size + 2 * x, interleave_rows(_mm256_permute4x64_epi64(rows, 0xD8)));
        }
    multiply_blocks(basis->columns, pairs, size, height, width, 7, halfway, 0);
    multiply_blocks(halfway, basis->row_pairs, size, width, size, 20 - depth, residual, 0);
}

KERNEL void inverse_avx2(const Basis *basis, const int16_t *coefficients, int width, int height, int depth,
                         int16_t *residual) {
#define INVERSE(n) inverse_sized(basis, n, coefficients, width, height, depth, residual)
    FOR_EACH_SIZE(basis->log2, INVERSE);
}

/* Not 0 in each word whose magnitude is above the limit. */
HELPER __m256i excess(const int16_t *values, __m256i limit) {
    return _mm256_subs_epu16(_mm256_abs_epi16(load_32(values)), limit);
}

HELPER uint64_t nonzero_quarters(__m256i words) {
    return 15 ^ _mm256_movemask_pd((__m256d)_mm256_cmpeq_epi64(words, _mm256_setzero_si256()));
}

HELPER uint64_t find_groups_sized(const int16_t *values, int log2, __m256i limit) {
    int size = 1 << log2;
    uint64_t groups = 0;
    if (log2 == 2) return nonzero_quarters(excess(values, limit)) != 0;
    for (int y = 0; y < size; y += 4)
        for (int x = 0; x < size; x += 16) {
            const int16_t *from = values + y * size + x;
            __m256i any = excess(from, limit) | excess(from + 2 * size, limit);
            if (log2 > 3) any |= excess(from + size, limit) | excess(from + 3 * size, limit);
            uint64_t found = nonzero_quarters(any);
            groups |= (log2 == 3 ? (found | found >> 2) & 3 : found) << (2 * y + x / 4);
        }
    return groups;
}

KERNEL uint64_t find_groups_avx2(const int16_t *values, int log2, int limit) {
#define FIND_GROUPS(n) find_groups_sized(values, n, _mm256_set1_epi16(limit))
    return FOR_EACH_SIZE(log2, FIND_GROUPS);
}

KERNEL int divide_group_avx2(const int16_t *coefficients, int log2, const uint8_t *places, int scale,
                             int shift, int limit, int32_t *quotients) {
    __m256i upper = twice(load_8_pair(coefficients, coefficients + (1 << log2)));
    __m256i lower = twice(load_8_pair(coefficients + (2 << log2), coefficients + (3 << log2)));
    __m256i order = _mm256_cvtepu8_epi16(load_16(places));
    __m256i pairs =
        _mm256_add_epi16(_mm256_mullo_epi16(order, _mm256_set1_epi16(0x202)), _mm256_set1_epi16(0x100));
    __m256i magnitudes = _mm256_abs_epi16(_mm256_blendv_epi8(
        _mm256_shuffle_epi8(upper, pairs), _mm256_shuffle_epi8(lower, pairs), _mm256_slli_epi16(pairs, 3)));
    for (int half = 0; half < 2; half++) {
        __m256i wide = _mm256_cvtepu16_epi32(half ? high_half(magnitudes) : low_half(magnitudes));
        store_32(quotients + 8 * half,
                 _mm256_srli_epi32(_mm256_mullo_epi32(wide, _mm256_set1_epi32(scale)), shift));
    }
    __m256i within =
        _mm256_cmpeq_epi16(_mm256_subs_epu16(magnitudes, _mm256_set1_epi16(limit)), _mm256_setzero_si256());
    return 0xFFFF ^ _mm_movemask_epi8(_mm_packs_epi16(low_half(within), high_half(within)));
}

KERNEL void scale_avx2(const int16_t *levels, const uint8_t *factors, int count, int step, int shift,
                       int16_t *coefficients) {
    int down = shift > 0 ? shift : 0;
    __m256i half = _mm256_set1_epi32(1 << down >> 1);
    for (int i = 0; i < count; i += 16) {
        __m256i values = load_32(levels + i);
        __m256i steps =
            _mm256_mullo_epi16(_mm256_cvtepu8_epi16(load_16(factors + i)), _mm256_set1_epi16(step));
        __m256i low = _mm256_mullo_epi16(values, steps), high = _mm256_mulhi_epi16(values, steps);
        values = narrow(_mm256_add_epi32(_mm256_unpacklo_epi16(low, high), half),
                        _mm256_add_epi32(_mm256_unpackhi_epi16(low, high), half), down);
        for (int up = shift; up < 0; up++) values = _mm256_adds_epi16(values, values);
        store_32(coefficients + i, values);
    }
}
#endif
