/* Hadamard sums of differences, for the kernels that measure SATD. */
#pragma once
#include "bitskip/picture/simd/vectors.h"

HELPER void butterfly(Wide *a, Wide *b) {
    Wide sum = *a + *b;
    *b = *a - *b;
    *a = sum;
}

/* Each half holds eight samples twice. Gives their four sums of pairs, then the four differences: the
   transform's first stage, in the instruction that widens them. */
HELPER Wide pair_stage(Wide doubled) {
    return dot_u8_i8(doubled,
                     wide_64(0x0101010101010101, 0xff01ff01ff01ff01, 0x0101010101010101, 0xff01ff01ff01ff01));
}

/* The same stage for samples above 8 bits, between words that lie two apart. */
HELPER Wide word_pair_stage(Wide words) {
    const Wide signs = wide_64(0xffffffff00010001);
    return with_sign_16(words, signs) + shuffle_32<1, 0, 3, 2>(words);
}

/* The last stage, between neighbouring words: |a + b| + |a - b| is twice the greater of |a| and |b|.
   Gives those halved sums, of `a` in the even words and of `b` in the odd ones. */
HELPER Wide last_stage(Wide a, Wide b) {
    a = abs_16(a);
    b = abs_16(b);
    Wide crossed = shift_right_u32(a, 16) | shift_left_32(b, 16);
    return max_i16(blend_16<0b10101010>(a, b), crossed);
}

/* Four rows that have been through pair_stage. Gives words that add up to the SATD of their blocks. */
HELPER Wide satd_of_rows(Wide a, Wide b, Wide c, Wide d) {
    butterfly(&a, &b);
    butterfly(&c, &d);
    butterfly(&a, &c);
    butterfly(&b, &d);
    return last_stage(a, b) + last_stage(c, d);
}

/* A 4x4 block in each half, row by row, through all stages but the last. The transform is linear, so
   those of a source and a prediction can be made apart and subtracted. */
HELPER void hadamard_4x4_pair(Wide blocks, Wide *sums, Wide *differences) {
    Wide a = dot_u8_i8(blocks, wide_8(1));
    Wide b = dot_u8_i8(blocks, wide_16(0xff01));
    Wide c = zip_low_32(a, b), d = zip_high_32(a, b);
    butterfly(&c, &d);
    *sums = zip_low_64(c, d);
    *differences = zip_high_64(c, d);
    butterfly(sums, differences);
}

HELPER Wide widened(Wide words) { return dot_i16(words, wide_16(1)); }
HELPER int sum_words(Wide words) { return sum_lanes(widened(words)); }

/* With the 8x8 transform. Each of four vectors has rows y and y + 4, as four sums and four differences. */
HELPER int satd_of_tile(Wide *rows) {
    Wide sums = Wide{};
    butterfly(&rows[0], &rows[1]);
    butterfly(&rows[2], &rows[3]);
    butterfly(&rows[0], &rows[2]);
    butterfly(&rows[1], &rows[3]);
    for (int i = 0; i < 4; i += 2) {
        Wide upper = low_halves(rows[i], rows[i + 1]);
        Wide lower = high_halves(rows[i], rows[i + 1]);
        butterfly(&upper, &lower);
        Wide left = even_32(upper, lower);
        Wide right = odd_32(upper, lower);
        butterfly(&left, &right);
        sums = add_32(sums, widened(last_stage(left, right)));
    }
    return (sum_lanes(sums) + 1) >> 1;
}
