/* Scaling, inverse transforms and adding, in 32-bit lanes, so that no level can overflow differently. */
#pragma once
#include "bitskip/picture/h264/kernels.h"
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
HELPER __m256i plus(__m256i a, __m256i b) { return _mm256_add_epi32(a, b); }
HELPER __m256i minus(__m256i a, __m256i b) { return _mm256_sub_epi32(a, b); }
HELPER __m256i down(__m256i a, int bits) { return _mm256_srai_epi32(a, bits); }

HELPER __m256i eight_factors(Scale scale, int start) {
    return _mm256_sllv_epi32(load_32(scale.factors + start), _mm256_set1_epi32(scale.shift));
}

HELPER __m256i scaled(const int32_t *levels, __m256i factors, int bits) {
    return down(plus(_mm256_mullo_epi32(load_32(levels), factors), _mm256_set1_epi32(1 << (bits - 1))), bits);
}

/* Whatever is added to the first coefficient reaches every sample unchanged: so do the DC and the rounding.
 */
HELPER __m256i plus_first(__m256i values, int32_t dc) {
    return plus(values, _mm256_zextsi128_si256(_mm_cvtsi32_si128(dc + 32)));
}

HELPER __m256i words_of(__m256i a, __m256i b) { return _mm256_packs_epi32(down(a, 6), down(b, 6)); }

/* The 4-point transform along the row in each half. */
HELPER __m256i inverse_4_along(__m256i d) {
    __m256i halved = _mm256_srav_epi32(d, _mm256_setr_epi32(0, 1, 0, 1, 0, 1, 0, 1));
    __m256i e = plus(_mm256_shuffle_epi32(d, 0x4e), /* e0, -e2, e1, e3 */
                     _mm256_sign_epi32(halved, _mm256_setr_epi32(1, -1, -1, 1, 1, -1, -1, 1)));
    return plus(
        _mm256_shuffle_epi32(e, 0x28),
        _mm256_sign_epi32(_mm256_shuffle_epi32(e, 0xd7), _mm256_setr_epi32(1, -1, 1, -1, 1, -1, 1, -1)));
}

/* Gives rows 0, 3, 1 and 2. */
HELPER __m256i residual_4x4(const int32_t *levels, __m256i upper_factors, __m256i lower_factors, int32_t dc) {
    const __m256i odd_row = _mm256_setr_epi32(0, 0, 0, 0, 1, 1, 1, 1);
    __m256i upper = inverse_4_along(plus_first(scaled(levels, upper_factors, 4), dc));
    __m256i lower = inverse_4_along(scaled(levels + 8, lower_factors, 4));
    __m256i g03 = plus(upper, _mm256_srav_epi32(lower, odd_row)),
            g12 = minus(_mm256_srav_epi32(upper, odd_row), lower);
    __m256i g01 = _mm256_permute2x128_si256(g03, g12, 0x20), g32 = _mm256_permute2x128_si256(g03, g12, 0x31);
    return words_of(plus(g01, g32), minus(g01, g32));
}

HELPER void add_block(Plane block, __m256i residual) {
    __m128i rows = _mm_unpacklo_epi64(_mm_unpacklo_epi32(load_4(row_of(block, 0)), load_4(row_of(block, 3))),
                                      _mm_unpacklo_epi32(load_4(row_of(block, 1)), load_4(row_of(block, 2))));
    __m256i sums = _mm256_adds_epi16(_mm256_cvtepu8_epi16(rows), residual);
    store_4x4(block, _mm_shuffle_epi32(_mm_packus_epi16(low_half(sums), high_half(sums)), 0x78));
}

KERNEL void add_4x4(Plane block, const int32_t *levels, Scale scale) {
    add_block(block, residual_4x4(levels, eight_factors(scale, 0), eight_factors(scale, 8), 0));
}

HELPER void add_coded_blocks(Plane area, int across, const int32_t *levels, Scale scale, unsigned coded,
                             const int32_t *dc) {
    __m256i upper = eight_factors(scale, 0), lower = eight_factors(scale, 8);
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
HELPER __m128i dc_steps(const int32_t *dc, int coded) {
    const __m128i bits = _mm_setr_epi32(1, 2, 4, 8);
    __m128i alone = _mm_cmpeq_epi32(_mm_and_si128(_mm_set1_epi32(coded), bits), _mm_setzero_si128());
    __m128i steps = _mm_and_si128(_mm_srai_epi32(_mm_add_epi32(load_16(dc), _mm_set1_epi32(32)), 6), alone);
    steps = _mm_packs_epi32(steps, _mm_sub_epi32(_mm_setzero_si128(), steps));
    return _mm_packus_epi16(steps, steps);
}

HELPER void add_steps(Plane area, int width, __m128i steps, int first) {
    __m128i places =
        _mm_add_epi8(_mm_setr_epi32(0, 0x01010101, 0x02020202, 0x03030303), _mm_set1_epi8(first));
    __m128i rise = _mm_shuffle_epi8(steps, places), fall = _mm_shuffle_epi8(_mm_srli_si128(steps, 4), places);
    for (int y = 0; y < 4; y++)
        store_row(row_of(area, y), _mm_subs_epu8(_mm_adds_epu8(load_row(row_of(area, y), width), rise), fall),
                  width);
}

KERNEL void add_16x16(Plane area, const int32_t *levels, Scale scale, int coded, const int32_t *dc) {
    for (int y = 0; y < 16; y += 4) add_steps(moved(area, 0, y), 16, dc_steps(dc + y, coded >> y), 0);
    add_coded_blocks(area, 4, levels, scale, coded, dc);
}

KERNEL void add_chroma(Plane area, const int32_t *levels, Scale scale, int coded, const int32_t *dc) {
    __m128i steps = dc_steps(dc, coded);
    add_steps(area, 8, steps, 0);
    add_steps(moved(area, 0, 4), 8, steps, 2);
    add_coded_blocks(area, 2, levels, scale, coded, dc);
}

HELPER void transpose_8x8(__m256i *rows) {
    __m256i pairs[8], fours[8];
    for (int i = 0; i < 8; i += 2) {
        pairs[i] = _mm256_unpacklo_epi32(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_epi32(rows[i], rows[i + 1]);
    }
    for (int i = 0; i < 4; i++) {
        int from = (i & 2) * 2 + (i & 1);
        fours[2 * i] = _mm256_unpacklo_epi64(pairs[from], pairs[from + 2]);
        fours[2 * i + 1] = _mm256_unpackhi_epi64(pairs[from], pairs[from + 2]);
    }
    for (int i = 0; i < 4; i++) {
        rows[i] = _mm256_permute2x128_si256(fours[i], fours[i + 4], 0x20);
        rows[i + 4] = _mm256_permute2x128_si256(fours[i], fours[i + 4], 0x31);
    }
}

HELPER void inverse_8_across(__m256i *d) {
    __m256i e0 = plus(d[0], d[4]), e2 = minus(d[0], d[4]);
    __m256i e4 = minus(down(d[2], 1), d[6]), e6 = plus(d[2], down(d[6], 1));
    __m256i e1 = minus(minus(d[5], d[3]), plus(d[7], down(d[7], 1)));
    __m256i e3 = minus(plus(d[1], d[7]), plus(d[3], down(d[3], 1)));
    __m256i e5 = plus(minus(d[7], d[1]), plus(d[5], down(d[5], 1)));
    __m256i e7 = plus(plus(d[3], d[5]), plus(d[1], down(d[1], 1)));
    __m256i even[4] = {plus(e0, e6), plus(e2, e4), minus(e2, e4), minus(e0, e6)};
    __m256i odd[4] = {minus(e7, down(e1, 2)), minus(down(e3, 2), e5), plus(e3, down(e5, 2)),
                      plus(e1, down(e7, 2))};
    for (int i = 0; i < 4; i++) {
        d[i] = plus(even[i], odd[i]);
        d[7 - i] = minus(even[i], odd[i]);
    }
}

/* Before the last shift, which words_of makes. */
HELPER void residual_8x8(__m256i *rows, const int32_t *levels, Scale scale) {
    for (int y = 0; y < 8; y++) rows[y] = scaled(levels + 8 * y, eight_factors(scale, 8 * y), 6);
    rows[0] = plus_first(rows[0], 0);
    transpose_8x8(rows);
    inverse_8_across(rows);
    transpose_8x8(rows);
    inverse_8_across(rows);
}

KERNEL void add_8x8(Plane block, const int32_t *levels, Scale scale) {
    __m256i rows[8];
    residual_8x8(rows, levels, scale);
    for (int y = 0; y < 8; y += 2) {
        uint8_t *upper = row_of(block, y), *lower = row_of(block, y + 1);
        __m256i samples = _mm256_cvtepu8_epi16(_mm_unpacklo_epi32(load_8(upper), load_8(lower)));
        __m256i sums = _mm256_adds_epi16(samples, words_of(rows[y], rows[y + 1]));
        store_8_pair(upper, lower,
                     _mm_shuffle_epi32(_mm_packus_epi16(low_half(sums), high_half(sums)), 0xd8));
    }
}
#endif
