/* Intra 16x16 and chroma prediction. A row of chroma is eight samples of Cb and then eight of Cr. */
#pragma once
#include "bitskip/picture/simd/avx2/h264/neighbours.h"

#if BITSKIP_X86
enum { VERTICAL, HORIZONTAL, DC, PLANE }; /* as in intra_modes.pxd */
enum { CHROMA_DC, CHROMA_HORIZONTAL, CHROMA_VERTICAL };

HELPER void fill_16x16(Plane target, __m128i row) {
    UNROLLED for (int y = 0; y < 16; y++)
        store_16(row_of(target, y), row);
}

HELPER __m256i slopes(__m256i gradients, int gain) {
    return _mm256_mulhrs_epi16(gradients, _mm256_set1_epi16(gain * 512));
}

/* Adds up each group of four words into all four. */
HELPER __m256i sum_fours(__m256i words) {
    words = _mm256_add_epi16(words, _mm256_shuffle_epi32(words, 0xb1));
    return _mm256_add_epi16(words,
                            _mm256_or_si256(_mm256_slli_epi32(words, 16), _mm256_srli_epi32(words, 16)));
}

/* Two rows of a plane, as (row y, row y + 1) in 8 bytes each of each half; moves on by two rows. */
HELPER __m256i next_plane_rows(__m256i *row, __m256i step) {
    __m256i upper = *row, lower = _mm256_add_epi16(upper, step);
    *row = _mm256_add_epi16(lower, step);
    return _mm256_packus_epi16(_mm256_srai_epi16(upper, 5), _mm256_srai_epi16(lower, 5));
}

HELPER void predict_plane_16x16(Plane target, Plane place) {
    const uint8_t *above = row_of(place, -1);
    __m128i left = _mm_unpacklo_epi64(eight_left_upwards(place, 8), eight_left_upwards(place, -1));
    __m256i terms =
        _mm256_maddubs_epi16(join(load_8_pair(above - 1, above + 8), left),
                             _mm256_setr_epi8(-8, -7, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 7, 8, 8, 7, 6,
                                              5, 4, 3, 2, 1, -1, -2, -3, -4, -5, -6, -7, -8));
    __m256i both = slopes(sum_fours(_mm256_add_epi16(terms, _mm256_shuffle_epi32(terms, 0x4e))), 5);
    __m256i b = twice(low_half(both)), c = twice(high_half(both));
    __m256i row =
        _mm256_mullo_epi16(b, _mm256_setr_epi16(-7, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8));
    row = _mm256_add_epi16(row, _mm256_set1_epi16(16 * (above[15] + row_of(place, 15)[-1] + 1)));
    row = _mm256_sub_epi16(row, _mm256_mullo_epi16(c, _mm256_set1_epi16(7)));
    for (int y = 0; y < 16; y += 2) {
        __m256i rows = _mm256_permute4x64_epi64(next_plane_rows(&row, c), 0xd8);
        store_16(row_of(target, y), low_half(rows));
        store_16(row_of(target, y + 1), high_half(rows));
    }
}

KERNEL void predict_16x16(Plane target, Plane place, int mode, int available) {
    if (mode == VERTICAL) {
        fill_16x16(target, load_16(row_of(place, -1)));
    } else if (mode == HORIZONTAL) {
        UNROLLED for (int y = 0; y < 16; y++)
            store_16(row_of(target, y), _mm_set1_epi8(row_of(place, y)[-1]));
    } else if (mode == DC) {
        int left = 0;
        UNROLLED for (int y = 0; y < 16; y++)
            left += row_of(place, y)[-1];
        __m128i top = sum_bytes(load_16(row_of(place, -1)));
        top = _mm_add_epi16(top, _mm_unpackhi_epi64(top, top));
        fill_16x16(target, mean_of_sides(_mm_cvtsi32_si128(left), top, 4, available));
    } else {
        predict_plane_16x16(target, place);
    }
}

HELPER void fill_chroma_rows(Plane target, int first, int count, __m128i row) {
    UNROLLED for (int y = first; y < first + count; y++)
        store_8_pair(row_of(target, y), row_of(cr_of(target), y), row);
}

HELPER __m128i chroma_above(Plane place) { return load_8_pair(row_of(place, -1), row_of(cr_of(place), -1)); }

HELPER __m128i chroma_left_upwards(Plane place) {
    return _mm_unpacklo_epi64(eight_left_upwards(place, 0), eight_left_upwards(cr_of(place), 0));
}

HELPER __m128i sum_quads(__m128i bytes) {
    return _mm_madd_epi16(_mm_maddubs_epi16(bytes, _mm_set1_epi8(1)), _mm_set1_epi16(1));
}

HELPER __m128i chroma_means(__m128i sums, __m128i other_sums) {
    __m128i means = _mm_mulhrs_epi16(_mm_add_epi16(sums, other_sums), _mm_set1_epi16(4096));
    return _mm_shuffle_epi8(means, _mm_setr_epi32(0, 0x04040404, 0x08080808, 0x0c0c0c0c));
}

HELPER void predict_chroma_dc(Plane target, Plane place, int available) {
    __m128i top = sum_quads(chroma_above(place)), left = sum_quads(chroma_left_upwards(place));
    __m128i upper_left = _mm_shuffle_epi32(left, 0xf5), lower_left = _mm_shuffle_epi32(left, 0xa0), upper,
            lower;
    if ((available & (LEFT | TOP)) == (LEFT | TOP)) {
        upper = chroma_means(top, _mm_blend_epi32(upper_left, top, 0xa));
        lower = chroma_means(lower_left, _mm_blend_epi32(lower_left, top, 0xa));
    } else if (available & LEFT) {
        upper = chroma_means(upper_left, upper_left);
        lower = chroma_means(lower_left, lower_left);
    } else {
        upper = lower = available & TOP ? chroma_means(top, top) : _mm_set1_epi8(-128);
    }
    fill_chroma_rows(target, 0, 4, upper);
    fill_chroma_rows(target, 4, 4, lower);
}

/* The eight samples above, then the eight to the left, that the gradients weigh. */
HELPER __m128i gradient_samples(Plane place) {
    const uint8_t *above = row_of(place, -1);
    __m128i left = _mm_cvtsi64_si128(left_upwards(place, 4) | (uint64_t)left_upwards(place, -1) << 32);
    return _mm_unpacklo_epi64(_mm_unpacklo_epi32(load_4(above - 1), load_4(above + 4)), left);
}

HELPER __m128i plane_base(Plane place) {
    return _mm_set1_epi16(16 * (row_of(place, -1)[7] + row_of(place, 7)[-1] + 1));
}

HELPER void predict_chroma_plane(Plane target, Plane place) {
    __m256i terms =
        _mm256_maddubs_epi16(join(gradient_samples(place), gradient_samples(cr_of(place))),
                             twice(_mm_setr_epi8(-4, -3, -2, -1, 1, 2, 3, 4, 4, 3, 2, 1, -1, -2, -3, -4)));
    __m256i both = slopes(sum_fours(terms), 34);
    __m256i b = _mm256_unpacklo_epi64(both, both), c = _mm256_unpackhi_epi64(both, both);
    __m256i row = _mm256_mullo_epi16(b, twice(_mm_setr_epi16(-3, -2, -1, 0, 1, 2, 3, 4)));
    row = _mm256_add_epi16(row, join(plane_base(place), plane_base(cr_of(place))));
    row = _mm256_sub_epi16(row, _mm256_mullo_epi16(c, _mm256_set1_epi16(3)));
    for (int y = 0; y < 8; y += 2) {
        __m256i rows = next_plane_rows(&row, c);
        store_8_pair(row_of(target, y), row_of(target, y + 1), low_half(rows));
        store_8_pair(row_of(cr_of(target), y), row_of(cr_of(target), y + 1), high_half(rows));
    }
}

KERNEL void predict_chroma(Plane target, Plane place, int mode, int available) {
    if (mode == CHROMA_DC) {
        predict_chroma_dc(target, place, available);
    } else if (mode == CHROMA_HORIZONTAL) {
        UNROLLED for (int y = 0; y < 8; y++) {
            store_8(row_of(target, y), _mm_set1_epi8(row_of(place, y)[-1]));
            store_8(row_of(cr_of(target), y), _mm_set1_epi8(row_of(cr_of(place), y)[-1]));
        }
    } else if (mode == CHROMA_VERTICAL) {
        fill_chroma_rows(target, 0, 8, chroma_above(place));
    } else {
        predict_chroma_plane(target, place);
    }
}
#endif
