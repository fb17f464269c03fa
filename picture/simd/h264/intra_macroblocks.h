/* Intra 16x16 and chroma prediction. A row of chroma is eight samples of Cb and then eight of Cr. */
#pragma once
#include "bitskip/picture/simd/h264/neighbours.h"

namespace h264 {

enum { VERTICAL, HORIZONTAL, DC, PLANE }; /* as in intra_modes.pxd */
enum { CHROMA_DC, CHROMA_HORIZONTAL, CHROMA_VERTICAL };

HELPER void fill_16x16(Plane target, Vector row) {
    UNROLLED for (int y = 0; y < 16; y++) store_16(row_of(target, y), row);
}

HELPER Wide slopes(Wide gradients, int gain) { return mul_rounded_i16(gradients, wide_16(gain * 512)); }

/* Adds up each group of four words into all four. */
HELPER Wide sum_fours(Wide words) {
    words += shuffle_32<1, 0, 3, 2>(words);
    return words + (shift_left_32(words, 16) | shift_right_u32(words, 16));
}

/* Two rows of a plane, as (row y, row y + 1) in 8 bytes each of each half; moves on by two rows. */
HELPER Wide next_plane_rows(Wide *row, Wide step) {
    Wide upper = *row, lower = upper + step;
    *row = lower + step;
    return pack_u8(upper >> 5, lower >> 5);
}

HELPER void predict_plane_16x16(Plane target, Plane place) {
    const uint8_t *above = row_of(place, -1);
    Vector left = zip_low_64(eight_left_upwards(place, 8), eight_left_upwards(place, -1));
    Wide terms = dot_u8_i8(join(load_8_pair(above - 1, above + 8), left),
                           wide_8(-8, -7, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 7, 8, 8, 7, 6, 5, 4, 3, 2,
                                  1, -1, -2, -3, -4, -5, -6, -7, -8));
    Wide both = slopes(sum_fours(terms + shuffle_32<2, 3, 0, 1>(terms)), 5);
    Wide b = twice(low_half(both)), c = twice(high_half(both));
    Wide row = b * wide_16(-7, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8);
    row = row + wide_16(16 * (above[15] + row_of(place, 15)[-1] + 1));
    row -= c * wide_16(7);
    for (int y = 0; y < 16; y += 2) {
        Wide rows = shuffle_64<0, 2, 1, 3>(next_plane_rows(&row, c));
        store_16(row_of(target, y), low_half(rows));
        store_16(row_of(target, y + 1), high_half(rows));
    }
}

KERNEL void predict_16x16(Plane target, Plane place, int mode, int available) {
    if (mode == VERTICAL) {
        fill_16x16(target, load_16(row_of(place, -1)));
    } else if (mode == HORIZONTAL) {
        UNROLLED for (int y = 0; y < 16; y++) store_16(row_of(target, y), vector_8(row_of(place, y)[-1]));
    } else if (mode == DC) {
        int left = 0;
        UNROLLED for (int y = 0; y < 16; y++) left += row_of(place, y)[-1];
        Vector top = sum_bytes(load_16(row_of(place, -1)));
        top += zip_high_64(top, top);
        fill_16x16(target, mean_of_sides(from_32(left), top, 4, available));
    } else {
        predict_plane_16x16(target, place);
    }
}

HELPER void fill_chroma_rows(Plane target, int first, int count, Vector row) {
    UNROLLED for (int y = first; y < first + count; y++)
        store_8_pair(row_of(target, y), row_of(cr_of(target), y), row);
}

HELPER Vector chroma_above(Plane place) { return load_8_pair(row_of(place, -1), row_of(cr_of(place), -1)); }

HELPER Vector chroma_left_upwards(Plane place) {
    return zip_low_64(eight_left_upwards(place, 0), eight_left_upwards(cr_of(place), 0));
}

HELPER Vector sum_quads(Vector bytes) { return dot_i16(dot_u8_i8(bytes, vector_8(1)), vector_16(1)); }

HELPER Vector chroma_means(Vector sums, Vector other_sums) {
    Vector means = mul_rounded_i16(sums + other_sums, vector_16(4096));
    return look_up_8(means, vector_32(0, 0x04040404, 0x08080808, 0x0c0c0c0c));
}

HELPER void predict_chroma_dc(Plane target, Plane place, int available) {
    Vector top = sum_quads(chroma_above(place)), left = sum_quads(chroma_left_upwards(place));
    Vector upper_left = shuffle_32<1, 1, 3, 3>(left), lower_left = shuffle_32<0, 0, 2, 2>(left), upper, lower;
    if ((available & (LEFT | TOP)) == (LEFT | TOP)) {
        upper = chroma_means(top, blend_32<0b1010>(upper_left, top));
        lower = chroma_means(lower_left, blend_32<0b1010>(lower_left, top));
    } else if (available & LEFT) {
        upper = chroma_means(upper_left, upper_left);
        lower = chroma_means(lower_left, lower_left);
    } else {
        upper = lower = available & TOP ? chroma_means(top, top) : vector_8(-128);
    }
    fill_chroma_rows(target, 0, 4, upper);
    fill_chroma_rows(target, 4, 4, lower);
}

/* The eight samples above, then the eight to the left, that the gradients weigh. */
HELPER Vector gradient_samples(Plane place) {
    const uint8_t *above = row_of(place, -1);
    Vector left = from_64(left_upwards(place, 4) | (uint64_t)left_upwards(place, -1) << 32);
    return zip_low_64(zip_low_32(load_4(above - 1), load_4(above + 4)), left);
}

HELPER Vector plane_base(Plane place) {
    return vector_16(16 * (row_of(place, -1)[7] + row_of(place, 7)[-1] + 1));
}

HELPER void predict_chroma_plane(Plane target, Plane place) {
    Wide terms = dot_u8_i8(join(gradient_samples(place), gradient_samples(cr_of(place))),
                           twice(vector_8(-4, -3, -2, -1, 1, 2, 3, 4, 4, 3, 2, 1, -1, -2, -3, -4)));
    Wide both = slopes(sum_fours(terms), 34);
    Wide b = zip_low_64(both, both), c = zip_high_64(both, both);
    Wide row = b * twice(vector_16(-3, -2, -1, 0, 1, 2, 3, 4));
    row += join(plane_base(place), plane_base(cr_of(place)));
    row -= c * wide_16(3);
    for (int y = 0; y < 8; y += 2) {
        Wide rows = next_plane_rows(&row, c);
        store_8_pair(row_of(target, y), row_of(target, y + 1), low_half(rows));
        store_8_pair(row_of(cr_of(target), y), row_of(cr_of(target), y + 1), high_half(rows));
    }
}

KERNEL void predict_chroma(Plane target, Plane place, int mode, int available) {
    if (mode == CHROMA_DC) {
        predict_chroma_dc(target, place, available);
    } else if (mode == CHROMA_HORIZONTAL) {
        UNROLLED for (int y = 0; y < 8; y++) {
            store_8(row_of(target, y), vector_8(row_of(place, y)[-1]));
            store_8(row_of(cr_of(target), y), vector_8(row_of(cr_of(place), y)[-1]));
        }
    } else if (mode == CHROMA_VERTICAL) {
        fill_chroma_rows(target, 0, 8, chroma_above(place));
    } else {
        predict_chroma_plane(target, place);
    }
}

} // namespace h264
