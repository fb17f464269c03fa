/* SIMD versions of the kernels in encoder/h264/residual/transform.py. */
#pragma once
#include "bitskip/picture/h264/quantiser.h"
#include "bitskip/picture/simd/h264/transform.h"
#include "bitskip/picture/simd/words.h"

namespace h264 {

/* The core transform of the first (or second) four 16-bit values in each half, widened to 32 bits. */
HELPER Wide transform_pairs(Wide first_pair, Wide second_pair) {
    const Wide left = twice(vector_16(1, 1, 2, 1, 1, -1, 1, -2));
    const Wide right = twice(vector_16(1, 1, -1, -2, -1, 1, 2, -1));
    return add_32(dot_i16(first_pair, left), dot_i16(second_pair, right));
}
HELPER Wide transform_first(Wide v) {
    return transform_pairs(shuffle_32<0, 0, 0, 0>(v), shuffle_32<1, 1, 1, 1>(v));
}
HELPER Wide transform_second(Wide v) {
    return transform_pairs(shuffle_32<2, 2, 2, 2>(v), shuffle_32<3, 3, 3, 3>(v));
}

HELPER Wide widened_difference(Vector a, Vector b) { return widen_u8(a) - widen_u8(b); }

HELPER void transform_block(Plane source, Plane prediction, int32_t *coefficients, int is_deep) {
    const int HIGH = 0b11110000;
    const Wide negate_high = wide_32(1, 1, 1, 1, -1, -1, -1, -1);
    Wide error = is_deep ? (load_quarters(source, 0, 1, 2, 3) - load_quarters(prediction, 0, 1, 2, 3))
                         : widened_difference(load_4x4(source), load_4x4(prediction));
    Wide rows_02 = transform_first(error);
    Wide rows_31 = shuffle_64<2, 3, 0, 1>(transform_second(error));
    Wide sums = add_32(rows_02, rows_31), differences = sub_32(rows_02, rows_31);
    Wide outer = low_halves(sums, differences);
    Wide inner = with_sign_32(high_halves(sums, differences), negate_high);
    store_32(coefficients, add_32(double_32<HIGH>(outer), inner));
    store_32(coefficients + 8, sub_32(outer, double_32<HIGH>(inner)));
}

HELPER Wide rows_4_apart(Plane plane, int y, int is_deep) {
    const uint8_t *upper = row_of(plane, y), *lower = row_of(plane, y + 4);
    return is_deep ? load_halves(upper, lower) : widen_u8(load_8_pair(upper, lower));
}

/* Two rows of an upper block, in the low halves, and of the block below it. */
HELPER void store_row_pairs(int32_t *upper, Wide row, Wide next_row) {
    store_32(upper, low_halves(row, next_row));
    store_32(upper + 32, high_halves(row, next_row));
}

HELPER void transform_four_blocks(Plane source, Plane prediction, int32_t *coefficients, int is_deep) {
    Wide r[4];
    for (int y = 0; y < 4; y++)
        r[y] = rows_4_apart(source, y, is_deep) - rows_4_apart(prediction, y, is_deep);
    Wide outer_sum = r[0] + r[3], outer_difference = r[0] - r[3];
    Wide inner_sum = r[1] + r[2], inner_difference = r[1] - r[2];
    r[0] = outer_sum + inner_sum;
    r[1] = (outer_difference << 1) + inner_difference;
    r[2] = outer_sum - inner_sum;
    r[3] = outer_difference - (inner_difference << 1);
    for (int y = 0; y < 4; y += 2) {
        store_row_pairs(coefficients + 4 * y, transform_first(r[y]), transform_first(r[y + 1]));
        store_row_pairs(coefficients + 16 + 4 * y, transform_second(r[y]), transform_second(r[y + 1]));
    }
}

/* Down the eight columns at once. */
HELPER void core_8_columns(Wide *r) {
    Wide s[4], d[4];
    for (int i = 0; i < 4; i++) s[i] = plus(r[i], r[7 - i]), d[i] = minus(r[i], r[7 - i]);
    Wide even0 = plus(s[0], s[3]), even1 = plus(s[1], s[2]);
    Wide even2 = minus(s[0], s[3]), even3 = minus(s[1], s[2]);
    Wide odd0 = plus(plus(d[1], d[2]), plus(d[0], down(d[0], 1)));
    Wide odd1 = minus(minus(d[0], d[3]), plus(d[2], down(d[2], 1)));
    Wide odd2 = minus(plus(d[0], d[3]), plus(d[1], down(d[1], 1)));
    Wide odd3 = plus(minus(d[1], d[2]), plus(d[3], down(d[3], 1)));
    r[0] = plus(even0, even1);
    r[1] = plus(odd0, down(odd3, 2));
    r[2] = plus(even2, down(even3, 1));
    r[3] = plus(odd1, down(odd2, 2));
    r[4] = minus(even0, even1);
    r[5] = minus(odd2, down(odd1, 2));
    r[6] = minus(down(even2, 1), even3);
    r[7] = minus(down(odd0, 2), odd3);
}

HELPER Wide row_of_8(Plane plane, int y, int is_deep) {
    return is_deep ? widen_u16(load_16(row_of(plane, y))) : widen_u8_to_32(load_8(row_of(plane, y)));
}

HELPER void transform_large(Plane source, Plane prediction, int32_t *coefficients, int is_deep) {
    Wide rows[8];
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

AT_BOTH_DEPTHS(transform_4x4, transform_block)
AT_BOTH_DEPTHS(transform_quadrant, transform_four_blocks)
AT_BOTH_DEPTHS(transform_8x8, transform_large)

HELPER Wide quantise_8(const Quantiser *quantiser, const int32_t *coefficients, int at) {
    Wide values = load_32(coefficients + at);
    Wide scaled = mul_32(abs_32(values), load_32(quantiser->scale + at));
    scaled = add_32(scaled, wide_32(quantiser->rounding));
    scaled = shift_right_u32(scaled, quantiser->shift);
    return with_sign_32(min_i32(scaled, wide_32(quantiser->max_level)), values);
}

KERNEL int quantise_4x4(const Quantiser *quantiser, const int32_t *coefficients, int32_t *levels) {
    /* The zigzag scan, for the order that packing leaves: rows 0, 2, 1, 3. */
    const Vector zigzag = vector_8(0, 1, 8, 4, 9, 2, 3, 10, 5, 12, 13, 6, 11, 7, 14, 15);
    Wide upper = quantise_8(quantiser, coefficients, 0), lower = quantise_8(quantiser, coefficients, 8);
    int uncoded = 16 - quantiser->size;
    store_32(levels, upper);
    store_32(levels + 8, lower);
    Wide words = pack_i16(upper, lower);
    Vector bytes = look_up_8(pack_i8(low_half(words), high_half(words)), zigzag);
    return (top_bits_8(equal_8(bytes, Vector{})) ^ 0xFFFF) >> uncoded;
}

KERNEL int nonzero_blocks(const Quantiser *quantiser, const int32_t *coefficients) {
    Wide upper = load_32(quantiser->scale), lower = load_32(quantiser->scale + 8), peaks[4];
    for (int block = 0; block < 4; block++, coefficients += 16)
        peaks[block] = max_i32(mul_32(abs_32(load_32(coefficients)), upper),
                               mul_32(abs_32(load_32(coefficients + 8)), lower));
    Wide most_for_zero = wide_32((1 << quantiser->shift) - quantiser->rounding - 1);
    for (int block = 0; block < 4; block++) peaks[block] = greater_i32(peaks[block], most_for_zero);
    /* Packing leaves each block four bytes of each half. */
    Wide nonzero = pack_i8(pack_i16(peaks[0], peaks[1]), pack_i16(peaks[2], peaks[3]));
    Vector empty = equal_32(low_half(nonzero) | high_half(nonzero), Vector{});
    return top_bits_32(empty) ^ 15;
}

KERNEL uint64_t quantise_8x8(const Quantiser *quantiser, const int32_t *coefficients, int32_t *levels) {
    uint64_t zeros = 0;
    for (int at = 0; at < 64; at += 8) {
        Wide row = quantise_8(quantiser, coefficients, at);
        store_32(levels + at, row);
        zeros |= (uint64_t)top_bits_32(equal_32(row, Wide{})) << at;
    }
    return ~zeros;
}

} // namespace h264
