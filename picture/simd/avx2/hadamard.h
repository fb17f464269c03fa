/* Hadamard sums of differences, for the kernels that measure SATD. */
#pragma once
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
HELPER void butterfly(__m256i *a, __m256i *b) {
    __m256i sum = _mm256_add_epi16(*a, *b);
    *b = _mm256_sub_epi16(*a, *b);
    *a = sum;
}

/* Each half holds eight samples twice. Gives their four sums of pairs, then the four differences: the
   transform's first stage, in the instruction that widens them. */
HELPER __m256i pair_stage(__m256i doubled) {
    return _mm256_maddubs_epi16(doubled, _mm256_setr_epi64x(0x0101010101010101, 0xff01ff01ff01ff01,
                                                            0x0101010101010101, 0xff01ff01ff01ff01));
}

/* The same stage for samples above 8 bits, between words that lie two apart. */
HELPER __m256i word_pair_stage(__m256i words) {
    const __m256i signs = _mm256_set1_epi64x(0xffffffff00010001);
    return _mm256_add_epi16(_mm256_sign_epi16(words, signs), _mm256_shuffle_epi32(words, 0xb1));
}

/* The last stage, between neighbouring words: |a + b| + |a - b| is twice the greater of |a| and |b|.
   Gives those halved sums, of `a` in the even words and of `b` in the odd ones. */
HELPER __m256i last_stage(__m256i a, __m256i b) {
    a = _mm256_abs_epi16(a);
    b = _mm256_abs_epi16(b);
    __m256i crossed = _mm256_or_si256(_mm256_srli_epi32(a, 16), _mm256_slli_epi32(b, 16));
    return _mm256_max_epi16(_mm256_blend_epi16(a, b, 0xaa), crossed);
}

/* Four rows that have been through pair_stage. Gives words that add up to the SATD of their blocks. */
HELPER __m256i satd_of_rows(__m256i a, __m256i b, __m256i c, __m256i d) {
    butterfly(&a, &b);
    butterfly(&c, &d);
    butterfly(&a, &c);
    butterfly(&b, &d);
    return _mm256_add_epi16(last_stage(a, b), last_stage(c, d));
}

/* A 4x4 block in each half, row by row, through all stages but the last. The transform is linear, so
   those of a source and a prediction can be made apart and subtracted. */
HELPER void hadamard_4x4_pair(__m256i blocks, __m256i *sums, __m256i *differences) {
    __m256i a = _mm256_maddubs_epi16(blocks, _mm256_set1_epi8(1));
    __m256i b = _mm256_maddubs_epi16(blocks, _mm256_set1_epi16((short)0xff01));
    __m256i c = _mm256_unpacklo_epi32(a, b), d = _mm256_unpackhi_epi32(a, b);
    butterfly(&c, &d);
    *sums = _mm256_unpacklo_epi64(c, d);
    *differences = _mm256_unpackhi_epi64(c, d);
    butterfly(sums, differences);
}

HELPER __m256i widened(__m256i words) { return _mm256_madd_epi16(words, _mm256_set1_epi16(1)); }
HELPER int sum_words(__m256i words) { return sum_lanes(widened(words)); }

/* With the 8x8 transform. Each of four vectors has rows y and y + 4, as four sums and four differences. */
HELPER int satd_of_tile(__m256i *rows) {
    __m256i sums = _mm256_setzero_si256();
    butterfly(&rows[0], &rows[1]);
    butterfly(&rows[2], &rows[3]);
    butterfly(&rows[0], &rows[2]);
    butterfly(&rows[1], &rows[3]);
    for (int i = 0; i < 4; i += 2) {
        __m256i upper = _mm256_permute2x128_si256(rows[i], rows[i + 1], 0x20);
        __m256i lower = _mm256_permute2x128_si256(rows[i], rows[i + 1], 0x31);
        butterfly(&upper, &lower);
        __m256i left = (__m256i)_mm256_shuffle_ps((__m256)upper, (__m256)lower, 0x88);
        __m256i right = (__m256i)_mm256_shuffle_ps((__m256)upper, (__m256)lower, 0xdd);
        butterfly(&left, &right);
        sums = _mm256_add_epi32(sums, widened(last_stage(left, right)));
    }
    return (sum_lanes(sums) + 1) >> 1;
}
#endif
