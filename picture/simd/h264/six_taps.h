/* The luma interpolation filter, on two rows at once: one in each half of a vector. */
#pragma once
#include "bitskip/picture/simd/vectors.h"

namespace h264 {

struct Columns {
    Wide left, right; /* columns 0 to 7 and 8 to 15. Narrow blocks never use the right, so it costs nothing */
};

HELPER Wide load_rows(const uint8_t *row, ptrdiff_t stride, int width) {
    return join(load_row(row, width), load_row(row + stride, width));
}

HELPER Wide weigh_pairs(Wide pairs, int first, int second) {
    return dot_u8_i8(pairs, wide_16((256 * second + (first & 255))));
}

HELPER Wide six_taps(Wide ab, Wide cd, Wide ef) {
    return weigh_pairs(ab, 1, -5) + weigh_pairs(ef, -5, 1) + weigh_pairs(cd, 20, 20);
}

/* Each of eight bytes from `first` on, with its successor. */
HELPER Wide neighbour_pairs(Wide bytes, int first) {
    Wide pairs = twice(vector_8(0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8));
    return look_up_8(bytes, add_8(pairs, wide_8(first)));
}

HELPER Wide taps_across_8(const uint8_t *row, ptrdiff_t stride) {
    Wide bytes = load_rows(row - 2, stride, 16);
    return six_taps(neighbour_pairs(bytes, 0), neighbour_pairs(bytes, 2), neighbour_pairs(bytes, 4));
}

HELPER Columns taps_across(const uint8_t *row, ptrdiff_t stride) {
    return Columns{taps_across_8(row, stride), taps_across_8(row + 8, stride)};
}

HELPER Wide to_samples(Columns sums, int shift, int width) {
    Wide scale = wide_16(32768 >> shift), left = mul_rounded_i16(sums.left, scale);
    return pack_u8(left, width == 16 ? mul_rounded_i16(sums.right, scale) : left);
}

/* A vertical filter that moves down two rows at a time. */
struct Descent {
    Columns upper, middle;
};

HELPER Columns pairs_down(const uint8_t *row, ptrdiff_t stride, int width) {
    Wide upper = load_rows(row, stride, width), lower = load_rows(row + stride, stride, width);
    return Columns{zip_low_8(upper, lower), zip_high_8(upper, lower)};
}

HELPER Descent start_vertical(const uint8_t *row, ptrdiff_t stride, int width) {
    return Descent{pairs_down(row - 2 * stride, stride, width), pairs_down(row, stride, width)};
}

HELPER Wide next_vertical(Descent *rows, const uint8_t *row, ptrdiff_t stride, int width) {
    Columns lower = pairs_down(row + 2 * stride, stride, width);
    Columns sums = {six_taps(rows->upper.left, rows->middle.left, lower.left),
                    six_taps(rows->upper.right, rows->middle.right, lower.right)};
    *rows = Descent{rows->middle, lower};
    return to_samples(sums, 5, width);
}

/* The same over horizontal sums. With rows y and y + 1 next, it holds those of rows y - 2 to y + 2. */
struct CentreDescent {
    Columns minus_2, minus_1, own, plus_1; /* each is that row and the next */
};

HELPER Columns between(Columns upper, Columns lower) {
    return Columns{middle_halves(upper.left, lower.left), middle_halves(upper.right, lower.right)};
}

HELPER CentreDescent start_centre(const uint8_t *row, ptrdiff_t stride) {
    Columns minus_1 = taps_across(row - stride, stride), plus_1 = taps_across(row + stride, stride);
    return CentreDescent{between(taps_across(row - 2 * stride, 0), minus_1), minus_1,
                         between(minus_1, plus_1), plus_1};
}

/* (a - 5 * b + 20 * c) >> 4 within 16 bits. The one sum that can saturate does so only far beyond 0 or 255.
 */
HELPER Wide taps_of_sums(Wide r0, Wide r1, Wide r2, Wide r3, Wide r4, Wide r5) {
    Wide a = r0 + r5, b = r1 + r4, c = r2 + r3;
    Wide quarter = add_sat_i16(((a - b) >> 2) - b, c);
    return (quarter >> 2) + c;
}

HELPER Wide next_centre(CentreDescent *rows, const uint8_t *row, ptrdiff_t stride, int width) {
    Columns plus_3 = taps_across(row + 3 * stride, stride), plus_2 = between(rows->plus_1, plus_3);
    Columns sums = {taps_of_sums(rows->minus_2.left, rows->minus_1.left, rows->own.left, rows->plus_1.left,
                                 plus_2.left, plus_3.left),
                    taps_of_sums(rows->minus_2.right, rows->minus_1.right, rows->own.right,
                                 rows->plus_1.right, plus_2.right, plus_3.right)};
    *rows = CentreDescent{rows->own, rows->plus_1, plus_2, plus_3};
    return to_samples(sums, 6, width);
}

} // namespace h264
