/* The SIMD versions of distortion.py for 9 and 10 bits. */
#pragma once
#include "bitskip/picture/simd/hadamard.h"
#include "bitskip/picture/simd/words.h"

HELPER int deep_sad(Plane a, Plane b, int width, int height) {
    Wide sums = {};
    for (int y = 0; y < height; y++)
        sums += distance(load_some(row_of(a, y), width), load_some(row_of(b, y), width));
    return sum_words(sums);
}

HELPER void deep_sad_four(Plane source, uint8_t **candidates, int stride, int *sads, int width, int height) {
    ROLLED for (int i = 0; i < 4; i++)
        sads[i] = deep_sad(source, Plane{candidates[i], stride}, width, height);
}

HELPER int deep_ssd(Plane a, Plane b, int width, int height) {
    Wide sums = Wide{};
    for (int y = 0; y < height; y++) {
        Wide errors = load_some(row_of(a, y), width) - load_some(row_of(b, y), width);
        sums = add_32(sums, dot_i16(errors, errors));
    }
    return sum_lanes(sums);
}

/* Row y; for a narrow block of more than four rows, row y + 4 too. */
HELPER Wide rows_of_blocks(Plane block, int y, int width, int height) {
    if (width == 16 || height == 4) return load_some(row_of(block, y), width);
    return join(load_row(row_of(block, y), 2 * width), load_row(row_of(block, y + 4), 2 * width));
}

/* Of `a` from `b`, or with `is_mean` from the average of `b` and `c`. */
HELPER int deep_satd(Plane a, Plane b, Plane c, int is_mean, int width, int height) {
    Wide rows[4], sums = Wide{};
    ROLLED for (int y = 0; y < height; y += width == 16 ? 4 : 8) {
        UNROLLED for (int i = 0; i < 4; i++) {
            Wide other = rows_of_blocks(b, y + i, width, height);
            if (is_mean) other = mean_u16(other, rows_of_blocks(c, y + i, width, height));
            rows[i] = word_pair_stage((rows_of_blocks(a, y + i, width, height) - other));
        }
        sums = add_32(sums, widened(satd_of_rows(rows[0], rows[1], rows[2], rows[3])));
    }
    return sum_lanes(sums);
}

HELPER void deep_copy(Plane target, Plane source, int width, int height) {
    UNROLLED for (int y = 0; y < height; y++)
        store_some(row_of(target, y), load_some(row_of(source, y), width), width);
}

HELPER void deep_average(Plane target, Plane a, Plane b, int width, int height) {
    for (int y = 0; y < height; y++)
        store_some(row_of(target, y),
                   mean_u16(load_some(row_of(a, y), width), load_some(row_of(b, y), width)), width);
}

KERNEL int deep_satd_tile(Plane a, Plane b) {
    const Wide signs = twice(vector_16(1, 1, 1, 1, -1, -1, -1, -1));
    Wide rows[4];
    for (int y = 0; y < 4; y++) {
        Wide errors = rows_of_blocks(a, y, 8, 8) - rows_of_blocks(b, y, 8, 8);
        rows[y] = with_sign_16(errors, signs) + shuffle_32<2, 3, 0, 1>(errors);
    }
    return satd_of_tile(rows);
}
