/* Transforms and scaling. The twins are in transform.py.

   Both passes of a transform are matrix products whose right-hand matrix has each two rows interleaved. The
   first pass writes its result in the layout that the second needs, so nothing is ever transposed. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/hevc/lanes.h"
#include "bitskip/picture/simd/vectors.h"

namespace hevc {

/* From the sample with this index in the block's raster order. */
HELPER Wide load_16_samples(Plane block, int log2, int index, int deep) {
    const uint8_t *from = sample_at(block, index & ((1 << log2) - 1), index >> log2, deep);
    if (log2 == 2) return deep ? load_quarters(block, 0, 1, 2, 3) : widen_u8(load_4x4(block));
    return (log2 == 3 ? load_split_lanes(from, from + block.stride, deep) : load_lanes(from, deep));
}

HELPER void store_16_samples(Plane block, int log2, int index, Wide values, int deep) {
    uint8_t *to = sample_at(block, index & ((1 << log2) - 1), index >> log2, deep);
    if (log2 > 3) store_lanes(to, values, block.depth, deep);
    else if (log2 == 3) store_split_lanes(to, to + block.stride, values, block.depth, deep);
    else if (!deep) store_4x4(block, pack_u8(low_half(values), high_half(values)));
    else {
        values = in_depth(values, block.depth);
        store_8_pair(to, row_of(block, 1), low_half(values));
        store_8_pair(row_of(block, 2), row_of(block, 3), high_half(values));
    }
}

#define FOR_EACH_SIZE(log2, call) (log2 == 2 ? call(2) : log2 == 3 ? call(3) : log2 == 4 ? call(4) : call(5))

HELPER void subtract_sized(Plane source, Plane prediction, int log2, int16_t *residual, int deep) {
    for (int i = 0; i < 1 << 2 * log2; i += 16)
        store_32(residual + i,
                 load_16_samples(source, log2, i, deep) - load_16_samples(prediction, log2, i, deep));
}

KERNEL void subtract(Plane source, Plane prediction, int log2, int16_t *residual) {
#define SUBTRACT(n) FOR_DEPTH(source, subtract_sized, source, prediction, n, residual)
    FOR_EACH_SIZE(log2, SUBTRACT);
}

HELPER void add_sized(Plane target, Plane prediction, int log2, const int16_t *residual, int deep) {
    for (int i = 0; i < 1 << 2 * log2; i += 16)
        store_16_samples(target, log2, i,
                         add_sat_i16(load_16_samples(prediction, log2, i, deep), load_32(residual + i)),
                         deep);
}

KERNEL void add(Plane target, Plane prediction, int log2, const int16_t *residual) {
#define ADD(n) FOR_DEPTH(target, add_sized, target, prediction, n, residual)
    FOR_EACH_SIZE(log2, ADD);
}

/* In each half, turns four words of one row and four of the next into pairs. */
HELPER Wide interleave_rows(Wide rows) {
    Vector order = vector_8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
    return look_up_8(rows, twice(order));
}

HELPER Wide add_products(Wide sums, Wide a, Wide b) { return add_32(sums, dot_i16(a, b)); }

HELPER Wide narrow(Wide a, Wide b, int shift) {
    return pack_i16(shift_right_i32(a, shift), shift_right_i32(b, shift));
}

HELPER Wide multiply_4x4(Wide a, Wide b_pairs, int shift) {
    Wide upper = shuffle_64<0, 1, 0, 1>(b_pairs), lower = shuffle_64<2, 3, 2, 3>(b_pairs);
    Wide half = wide_32(1 << (shift - 1));
    Wide even =
        add_products(add_products(half, shuffle_32<0, 0, 0, 0>(a), upper), shuffle_32<1, 1, 1, 1>(a), lower);
    Wide odd =
        add_products(add_products(half, shuffle_32<2, 2, 2, 2>(a), upper), shuffle_32<3, 3, 3, 3>(a), lower);
    return narrow(even, odd, shift);
}

/* The first `width` columns of the product, rounded up to a step. */
HELPER void multiply_blocks(const int16_t *a, const int16_t *b_pairs, int size, int terms, int width,
                            int shift, int16_t *product, int as_pairs) {
    const int vectors = size > 8 ? 2 : 1;
    for (int y = 0; y < size; y += 4)
        for (int x = 0; x < width; x += 8 * vectors) {
            Wide sums[2][4];
            for (int v = 0; v < vectors; v++)
                for (int row = 0; row < 4; row++) sums[v][row] = wide_32(1 << (shift - 1));
#pragma GCC unroll 2
            for (int k = 0; k < terms; k += 2)
                for (int row = 0; row < 4; row++) {
                    Wide pair = wide_32(*(const unaligned_int32 *)(a + (y + row) * size + k));
                    for (int v = 0; v < vectors; v++)
                        sums[v][row] =
                            add_products(sums[v][row], pair, load_32(b_pairs + k * size + 2 * x + 16 * v));
                }
            for (int row = 0; row < 4; row += 2) {
                int16_t *to = product + (y + row) * size;
                Wide first = narrow(sums[0][row], sums[0][row + 1], shift);
                Wide second = narrow(sums[vectors - 1][row], sums[vectors - 1][row + 1], shift);
                if (as_pairs) {
                    store_32(to + 2 * x, interleave_rows(first));
                    if (vectors == 2) store_32(to + 2 * x + 16, interleave_rows(second));
                } else if (vectors == 1) {
                    store_32(to, shuffle_64<0, 2, 1, 3>(first));
                } else {
                    store_32(to + x, shuffle_64<0, 2, 1, 3>(zip_low_64(first, second)));
                    store_32(to + size + x, shuffle_64<0, 2, 1, 3>(zip_high_64(first, second)));
                }
            }
        }
}

HELPER void forward_sized(const Basis *basis, int log2, const int16_t *residual, int depth,
                          int16_t *coefficients) {
    int size = 1 << log2;
    if (log2 == 2) {
        Wide halfway = multiply_4x4(load_32(residual), load_32(basis->column_pairs), depth - 7);
        store_32(coefficients, multiply_4x4(load_32(basis->rows), interleave_rows(halfway), 8));
        return;
    }
    int16_t halfway[1024] __attribute__((aligned(32)));
    multiply_blocks(residual, basis->column_pairs, size, size, size, log2 + depth - 9, halfway, 1);
    multiply_blocks(basis->rows, halfway, size, size, size, log2 + 6, coefficients, 0);
}

KERNEL void forward(const Basis *basis, const int16_t *residual, int depth, int16_t *coefficients) {
#define FORWARD(n) forward_sized(basis, n, residual, depth, coefficients)
    FOR_EACH_SIZE(basis->log2, FORWARD);
}

HELPER void inverse_sized(const Basis *basis, int log2, const int16_t *coefficients, int width, int height,
                          int depth, int16_t *residual) {
    int size = 1 << log2;
    if (log2 == 2) {
        Wide halfway = multiply_4x4(load_32(basis->columns), interleave_rows(load_32(coefficients)), 7);
        store_32(residual, multiply_4x4(halfway, load_32(basis->row_pairs), 20 - depth));
        return;
    }
    int16_t pairs[1024] __attribute__((aligned(32))), halfway[1024] __attribute__((aligned(32)));
    for (int y = 0; y < height; y += 2)
        for (int x = 0; x < size; x += 8) {
            Wide rows =
                join(load_16(coefficients + y * size + x), load_16(coefficients + (y + 1) * size + x));
            store_32(pairs + y * size + 2 * x, interleave_rows(shuffle_64<0, 2, 1, 3>(rows)));
        }
    multiply_blocks(basis->columns, pairs, size, height, width, 7, halfway, 0);
    multiply_blocks(halfway, basis->row_pairs, size, width, size, 20 - depth, residual, 0);
}

KERNEL void inverse(const Basis *basis, const int16_t *coefficients, int width, int height, int depth,
                    int16_t *residual) {
#define INVERSE(n) inverse_sized(basis, n, coefficients, width, height, depth, residual)
    FOR_EACH_SIZE(basis->log2, INVERSE);
}

/* Not 0 in each word whose magnitude is above the limit. */
HELPER Wide excess(const int16_t *values, Wide limit) { return sub_sat_u16(abs_16(load_32(values)), limit); }

HELPER uint64_t nonzero_quarters(Wide words) { return 15 ^ top_bits_64(equal_64(words, Wide{})); }

HELPER uint64_t find_groups_sized(const int16_t *values, int log2, Wide limit) {
    int size = 1 << log2;
    uint64_t groups = 0;
    if (log2 == 2) return nonzero_quarters(excess(values, limit)) != 0;
    for (int y = 0; y < size; y += 4)
        for (int x = 0; x < size; x += 16) {
            const int16_t *from = values + y * size + x;
            Wide any = excess(from, limit) | excess(from + 2 * size, limit);
            if (log2 > 3) any |= excess(from + size, limit) | excess(from + 3 * size, limit);
            uint64_t found = nonzero_quarters(any);
            groups |= (log2 == 3 ? (found | found >> 2) & 3 : found) << (2 * y + x / 4);
        }
    return groups;
}

KERNEL uint64_t find_groups(const int16_t *values, int log2, int limit) {
#define FIND_GROUPS(n) find_groups_sized(values, n, wide_16(limit))
    return FOR_EACH_SIZE(log2, FIND_GROUPS);
}

KERNEL int divide_group(const int16_t *coefficients, int log2, const uint8_t *places, int scale, int shift,
                        int limit, int32_t *quotients) {
    Wide upper = twice(load_8_pair(coefficients, coefficients + (1 << log2)));
    Wide lower = twice(load_8_pair(coefficients + (2 << log2), coefficients + (3 << log2)));
    Wide order = widen_u8(load_16(places));
    Wide pairs = order * wide_16(0x202) + wide_16(0x100);
    Wide magnitudes = abs_16(blend_8(look_up_8(upper, pairs), look_up_8(lower, pairs), pairs << 3));
    for (int half = 0; half < 2; half++) {
        Wide wide = widen_u16(half ? high_half(magnitudes) : low_half(magnitudes));
        store_32(quotients + 8 * half, shift_right_u32(mul_32(wide, wide_32(scale)), shift));
    }
    Wide within = sub_sat_u16(magnitudes, wide_16(limit)) == Wide{};
    return 0xFFFF ^ top_bits_8(pack_i8(low_half(within), high_half(within)));
}

KERNEL void scale(const int16_t *levels, const uint8_t *factors, int count, int step, int shift,
                  int16_t *coefficients) {
    int down = shift > 0 ? shift : 0;
    Wide half = wide_32(1 << down >> 1);
    for (int i = 0; i < count; i += 16) {
        Wide values = load_32(levels + i);
        Wide steps = widen_u8(load_16(factors + i)) * wide_16(step);
        Wide low = values * steps, high = mul_high_i16(values, steps);
        values = narrow(add_32(zip_low_16(low, high), half), add_32(zip_high_16(low, high), half), down);
        for (int up = shift; up < 0; up++) values = add_sat_i16(values, values);
        store_32(coefficients + i, values);
    }
}

} // namespace hevc
