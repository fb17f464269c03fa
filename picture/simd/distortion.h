/* The SIMD versions of distortion.py. Each is written once for any shape and compiled for all seven. */
#pragma once
#include "bitskip/picture/simd/deep_distortion.h"

/* Sixteen samples from row y on: one row, two or four. */
HELPER Vector load_rows(Plane block, int y, int width) {
    if (width == 16) return load_16(row_of(block, y));
    if (width == 8) return load_8_pair(row_of(block, y), row_of(block, y + 1));
    return load_4x4(moved(block, 0, y));
}

HELPER int sum_halves(Vector sums) { return first_32(add_32(sums, zip_high_64(sums, sums))); }

/* Each half sums at most 128 differences, so its lowest word holds them. */
HELPER Vector sad_halves(Plane a, Plane b, int width, int height) {
    Vector sums = Vector{};
    UNROLLED for (int y = 0; y < height; y += 16 / width)
        sums += sad_u8(load_rows(a, y, width), load_rows(b, y, width));
    return sums;
}

HELPER int byte_sad(Plane a, Plane b, int width, int height) {
    return sum_halves(sad_halves(a, b, width, height));
}

HELPER void byte_sad_four(Plane source, uint8_t **candidates, int stride, int *sads, int width, int height) {
    Vector sums[4] = {};
    Plane blocks[4];
    for (int i = 0; i < 4; i++) blocks[i] = Plane{candidates[i], stride, 8};
    ROLLED for (int y = 0; y < height; y += 4) {
        UNROLLED for (int i = 0; i < 4; i++)
            sums[i] += sad_halves(moved(source, 0, y), moved(blocks[i], 0, y), width, 4);
    }
    store_16(sads, add_pairs_32(pack_u16(sums[0], sums[1]), pack_u16(sums[2], sums[3])));
}

HELPER Wide squared_differences(Vector a, Vector b) {
    Wide differences = widen_u8(a) - widen_u8(b);
    return dot_i16(differences, differences);
}

HELPER int byte_ssd(Plane a, Plane b, int width, int height) {
    Wide sums = Wide{};
    UNROLLED for (int y = 0; y < height; y += 16 / width)
        sums = add_32(sums, squared_differences(load_rows(a, y, width), load_rows(b, y, width)));
    return sum_lanes(sums);
}

/* A row of 16 samples, or rows y and y + 4 of 8. */
HELPER Wide spread_row(Plane block, int y, int width) {
    if (width == 16) return twice(load_16(row_of(block, y)));
    return blend_32<0b11110000>(repeat_8(row_of(block, y)), repeat_8(row_of(block, y + 4)));
}

/* Those samples through the first stage. Of a row of 16, one half takes sums and the other differences. */
HELPER Wide staged(Wide row, int width) {
    if (width == 8) return pair_stage(row);
    return dot_u8_i8(row, join(vector_8(1), vector_16(0xff01)));
}

/* Of `a` from `b`, or with `is_mean` from the average of `b` and `c`. */
HELPER Wide staged_difference(Plane a, Plane b, Plane c, int is_mean, int y, int width) {
    Wide other = spread_row(b, y, width);
    if (is_mean) other = mean_u8(other, spread_row(c, y, width));
    return staged(spread_row(a, y, width), width) - staged(other, width);
}

/* The 4x4 blocks of a small shape, one in each half; the second half of a 4x4 is empty. */
HELPER Wide load_small(Plane block, int width, int height) {
    if (width == height) return with_zero_half(load_4x4(block));
    return join(load_4x4(block), load_4x4(moved(block, width - 4, height - 4)));
}

HELPER int byte_satd(Plane a, Plane b, Plane c, int is_mean, int width, int height) {
    if (width == 4 || height == 4) {
        Wide a0, a1, b0, b1, other = load_small(b, width, height);
        if (is_mean) other = mean_u8(other, load_small(c, width, height));
        hadamard_4x4_pair(load_small(a, width, height), &a0, &a1);
        hadamard_4x4_pair(other, &b0, &b1);
        return sum_words(last_stage(a0 - b0, a1 - b1));
    }
    Wide rows[4], sums = Wide{}; /* a word gains at most 4080 a turn */
    ROLLED for (int y = 0; y < height; y += 64 / width) {
        UNROLLED for (int i = 0; i < 4; i++)
            rows[i] = staged_difference(moved(a, 0, y), moved(b, 0, y), moved(c, 0, y), is_mean, i, width);
        sums += satd_of_rows(rows[0], rows[1], rows[2], rows[3]);
    }
    return sum_words(sums);
}

HELPER void byte_copy(Plane target, Plane source, int width, int height) {
    UNROLLED for (int y = 0; y < height; y++)
        store_row(row_of(target, y), load_row(row_of(source, y), width), width);
}

HELPER void byte_average(Plane target, Plane a, Plane b, int width, int height) {
    UNROLLED for (int y = 0; y < height; y++)
        store_row(row_of(target, y), mean_u8(load_row(row_of(a, y), width), load_row(row_of(b, y), width)),
                  width);
}

#define KERNELS(KIND, W, H)                                                                                  \
    KERNEL int KIND##_sad_##W##x##H(Plane a, Plane b, int shape) { return KIND##_sad(a, b, W, H); }          \
    KERNEL int KIND##_satd_##W##x##H(Plane a, Plane b, int shape) { return KIND##_satd(a, b, b, 0, W, H); }  \
    KERNEL int KIND##_ssd_##W##x##H(Plane a, Plane b, int shape) { return KIND##_ssd(a, b, W, H); }          \
    KERNEL int KIND##_satd_of_mean_##W##x##H(Plane source, uint8_t *a, uint8_t *b, int stride, int shape) {  \
        return KIND##_satd(source, Plane{a, stride}, Plane{b, stride}, 1, W, H);                             \
    }                                                                                                        \
    KERNEL void KIND##_sad_four_##W##x##H(Plane source, uint8_t **others, int stride, int *sads,             \
                                          int shape) {                                                       \
        KIND##_sad_four(source, others, stride, sads, W, H);                                                 \
    }                                                                                                        \
    KERNEL void KIND##_copy_##W##x##H(Plane to, Plane from, int shape) { KIND##_copy(to, from, W, H); }      \
    KERNEL void KIND##_average_##W##x##H(Plane to, Plane a, Plane b, int shape) {                            \
        KIND##_average(to, a, b, W, H);                                                                      \
    }
#define KERNELS_OF_SHAPE(W, H) KERNELS(byte, W, H) KERNELS(deep, W, H)

KERNELS_OF_SHAPE(16, 16)
KERNELS_OF_SHAPE(16, 8)
KERNELS_OF_SHAPE(8, 16)
KERNELS_OF_SHAPE(8, 8)
KERNELS_OF_SHAPE(8, 4)
KERNELS_OF_SHAPE(4, 8)
KERNELS_OF_SHAPE(4, 4)

KERNEL int satd_tile(Plane a, Plane b) {
    Wide rows[4];
    for (int y = 0; y < 4; y++) rows[y] = staged_difference(a, b, b, 0, y, 8);
    return satd_of_tile(rows);
}

KERNEL uint64_t plane_ssd(Plane a, Plane b, int width, int height) {
    enum { RUN = 16384 }; /* samples whose sum fits an int */
    uint64_t total = 0;
    for (int y = 0; y < height; y++) {
        const uint8_t *row_a = row_of(a, y), *row_b = row_of(b, y);
        int x = 0;
        while (x + 16 <= width) {
            Wide sums = Wide{};
            for (int end = width - x < RUN ? width : x + RUN; x + 16 <= end; x += 16)
                sums = add_32(sums, squared_differences(load_16(row_a + x), load_16(row_b + x)));
            total += sum_lanes(sums);
        }
        for (; x < width; x++) total += (row_a[x] - row_b[x]) * (row_a[x] - row_b[x]);
    }
    return total;
}
