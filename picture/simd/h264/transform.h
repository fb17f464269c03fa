/* Scaling, inverse transforms and adding, in 32-bit lanes, so that no level can overflow differently. */
#pragma once
#include "bitskip/picture/h264/kernels.h"
#include "bitskip/picture/simd/vectors.h"

namespace h264 {

HELPER Wide plus(Wide a, Wide b) { return add_32(a, b); }
HELPER Wide minus(Wide a, Wide b) { return sub_32(a, b); }
HELPER Wide down(Wide a, int bits) { return shift_right_i32(a, bits); }

HELPER Wide eight_factors(Scale scale, int start) {
    return shift_left_32(load_32(scale.factors + start), scale.shift);
}

HELPER Wide scaled(const int32_t *levels, Wide factors, int bits) {
    return down(plus(mul_32(load_32(levels), factors), wide_32(1 << (bits - 1))), bits);
}

/* Whatever is added to the first coefficient reaches every sample unchanged: so do the DC and the rounding.
 */
HELPER Wide plus_first(Wide values, int32_t dc) { return plus(values, with_zero_half(from_32(dc + 32))); }

HELPER Wide words_of(Wide a, Wide b) { return pack_i16(down(a, 6), down(b, 6)); }

/* The 4-point transform along the row in each half. */
HELPER Wide inverse_4_along(Wide d) {
    Wide halved = halve_32<0b10101010>(d);
    Wide e = plus(shuffle_32<2, 3, 0, 1>(d), /* e0, -e2, e1, e3 */
                  with_sign_32(halved, wide_32(1, -1, -1, 1, 1, -1, -1, 1)));
    return plus(shuffle_32<0, 2, 2, 0>(e),
                with_sign_32(shuffle_32<3, 1, 1, 3>(e), wide_32(1, -1, 1, -1, 1, -1, 1, -1)));
}

/* Gives rows 0, 3, 1 and 2. */
HELPER Wide residual_4x4(const int32_t *levels, Wide upper_factors, Wide lower_factors, int32_t dc) {
    const int ODD_ROW = 0b11110000;
    Wide upper = inverse_4_along(plus_first(scaled(levels, upper_factors, 4), dc));
    Wide lower = inverse_4_along(scaled(levels + 8, lower_factors, 4));
    Wide g03 = plus(upper, halve_32<ODD_ROW>(lower)), g12 = minus(halve_32<ODD_ROW>(upper), lower);
    Wide g01 = low_halves(g03, g12), g32 = high_halves(g03, g12);
    return words_of(plus(g01, g32), minus(g01, g32));
}

HELPER void add_block(Plane block, Wide residual) {
    Vector rows = zip_low_64(zip_low_32(load_4(row_of(block, 0)), load_4(row_of(block, 3))),
                             zip_low_32(load_4(row_of(block, 1)), load_4(row_of(block, 2))));
    Wide sums = add_sat_i16(widen_u8(rows), residual);
    store_4x4(block, shuffle_32<0, 2, 3, 1>(pack_u8(low_half(sums), high_half(sums))));
}

KERNEL void add_4x4(Plane block, const int32_t *levels, Scale scale) {
    add_block(block, residual_4x4(levels, eight_factors(scale, 0), eight_factors(scale, 8), 0));
}

HELPER void add_coded_blocks(Plane area, int across, const int32_t *levels, Scale scale, unsigned coded,
                             const int32_t *dc) {
    Wide upper = eight_factors(scale, 0), lower = eight_factors(scale, 8);
    for (; coded; coded &= coded - 1) {
        unsigned i = lowest_bit(coded);
        add_block(moved(area, 4 * (i % across), 4 * (i / across)),
                  residual_4x4(levels + 16 * i, upper, lower, dc ? dc[i] : 0));
    }
}

KERNEL void add_4x4_blocks(Plane area, const int32_t *levels, Scale scale, int coded) {
    add_coded_blocks(area, 4, levels, scale, coded, NULL);
}

/* What four blocks gain from their DC alone, as bytes to add and, from the fifth on, bytes to subtract.
   Blocks that are coded gain nothing here. */
HELPER Vector dc_steps(const int32_t *dc, int coded) {
    const Vector bits = vector_32(1, 2, 4, 8);
    Vector alone = equal_32(vector_32(coded) & bits, Vector{});
    Vector steps = shift_right_i32(add_32(load_16(dc), vector_32(32)), 6) & alone;
    steps = pack_i16(steps, sub_32(Vector{}, steps));
    return pack_u8(steps, steps);
}

HELPER void add_steps(Plane area, int width, Vector steps, int first) {
    Vector places = add_8(vector_32(0, 0x01010101, 0x02020202, 0x03030303), vector_8(first));
    Vector rise = look_up_8(steps, places), fall = look_up_8(bytes_down<4>(steps), places);
    for (int y = 0; y < 4; y++)
        store_row(row_of(area, y), sub_sat_u8(add_sat_u8(load_row(row_of(area, y), width), rise), fall),
                  width);
}

KERNEL void add_16x16(Plane area, const int32_t *levels, Scale scale, int coded, const int32_t *dc) {
    for (int y = 0; y < 16; y += 4) add_steps(moved(area, 0, y), 16, dc_steps(dc + y, coded >> y), 0);
    add_coded_blocks(area, 4, levels, scale, coded, dc);
}

KERNEL void add_chroma(Plane area, const int32_t *levels, Scale scale, int coded, const int32_t *dc) {
    Vector steps = dc_steps(dc, coded);
    add_steps(area, 8, steps, 0);
    add_steps(moved(area, 0, 4), 8, steps, 2);
    add_coded_blocks(area, 2, levels, scale, coded, dc);
}

HELPER void transpose_8x8(Wide *rows) {
    Wide pairs[8], fours[8];
    for (int i = 0; i < 8; i += 2) {
        pairs[i] = zip_low_32(rows[i], rows[i + 1]);
        pairs[i + 1] = zip_high_32(rows[i], rows[i + 1]);
    }
    for (int i = 0; i < 4; i++) {
        int from = (i & 2) * 2 + (i & 1);
        fours[2 * i] = zip_low_64(pairs[from], pairs[from + 2]);
        fours[2 * i + 1] = zip_high_64(pairs[from], pairs[from + 2]);
    }
    for (int i = 0; i < 4; i++) {
        rows[i] = low_halves(fours[i], fours[i + 4]);
        rows[i + 4] = high_halves(fours[i], fours[i + 4]);
    }
}

HELPER void inverse_8_across(Wide *d) {
    Wide e0 = plus(d[0], d[4]), e2 = minus(d[0], d[4]);
    Wide e4 = minus(down(d[2], 1), d[6]), e6 = plus(d[2], down(d[6], 1));
    Wide e1 = minus(minus(d[5], d[3]), plus(d[7], down(d[7], 1)));
    Wide e3 = minus(plus(d[1], d[7]), plus(d[3], down(d[3], 1)));
    Wide e5 = plus(minus(d[7], d[1]), plus(d[5], down(d[5], 1)));
    Wide e7 = plus(plus(d[3], d[5]), plus(d[1], down(d[1], 1)));
    Wide even[4] = {plus(e0, e6), plus(e2, e4), minus(e2, e4), minus(e0, e6)};
    Wide odd[4] = {minus(e7, down(e1, 2)), minus(down(e3, 2), e5), plus(e3, down(e5, 2)),
                   plus(e1, down(e7, 2))};
    for (int i = 0; i < 4; i++) {
        d[i] = plus(even[i], odd[i]);
        d[7 - i] = minus(even[i], odd[i]);
    }
}

/* Before the last shift, which words_of makes. */
HELPER void residual_8x8(Wide *rows, const int32_t *levels, Scale scale) {
    for (int y = 0; y < 8; y++) rows[y] = scaled(levels + 8 * y, eight_factors(scale, 8 * y), 6);
    rows[0] = plus_first(rows[0], 0);
    transpose_8x8(rows);
    inverse_8_across(rows);
    transpose_8x8(rows);
    inverse_8_across(rows);
}

KERNEL void add_8x8(Plane block, const int32_t *levels, Scale scale) {
    Wide rows[8];
    residual_8x8(rows, levels, scale);
    for (int y = 0; y < 8; y += 2) {
        uint8_t *upper = row_of(block, y), *lower = row_of(block, y + 1);
        Wide samples = widen_u8(zip_low_32(load_8(upper), load_8(lower)));
        Wide sums = add_sat_i16(samples, words_of(rows[y], rows[y + 1]));
        store_8_pair(upper, lower, shuffle_32<0, 2, 1, 3>(pack_u8(low_half(sums), high_half(sums))));
    }
}

} // namespace h264
