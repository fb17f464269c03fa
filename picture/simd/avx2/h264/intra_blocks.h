/* Intra 4x4 and 8x8 prediction by shuffles, with no branch on the mode. */
#pragma once
#include "bitskip/picture/simd/avx2/h264/neighbours.h"
#include "bitskip/picture/simd/avx2/hadamard.h"

/* A tap is its kind plus its index along the edge. intra_blocks.py fills the tables. */
enum { ONE = 0, TWO = 32, THREE = 64, MEAN = 96 };
static uint8_t TAPS_4X4[9][16], TAPS_8X8[9][64];

#if BITSKIP_X86
typedef struct {
    __m256i one, two, three, mean; /* sixteen taps of each kind, in both halves */
} Taps;

/* (before + 2 * own + after + 2) >> 2 without widening. */
HELPER __m128i smooth(__m128i before, __m128i own, __m128i after) {
    __m128i odd = _mm_and_si128(_mm_xor_si128(before, after), _mm_set1_epi8(1));
    return _mm_avg_epu8(_mm_sub_epi8(_mm_avg_epu8(before, after), odd), own);
}

HELPER __m128i repeat_first(__m128i line) {
    return _mm_shuffle_epi8(line, _mm_setr_epi8(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14));
}

HELPER __m128i repeat_last(__m128i line) {
    return _mm_shuffle_epi8(line, _mm_setr_epi8(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15));
}

HELPER Taps taps_of(__m128i before, __m128i own, __m128i after, __m128i mean) {
    return (Taps){twice(own), twice(_mm_avg_epu8(own, after)), twice(smooth(before, own, after)),
                  twice(mean)};
}

HELPER __m256i pick_taps(Taps taps, __m256i indices) {
    __m256i bit_5 = _mm256_slli_epi16(indices, 2), bit_6 = _mm256_add_epi8(indices, indices);
    __m256i low = _mm256_blendv_epi8(_mm256_shuffle_epi8(taps.one, indices),
                                     _mm256_shuffle_epi8(taps.two, indices), bit_5);
    return _mm256_blendv_epi8(
        low, _mm256_blendv_epi8(_mm256_shuffle_epi8(taps.three, indices), taps.mean, bit_5), bit_6);
}

HELPER Taps taps_4x4(Plane place, int available) {
    static const uint8_t ORDER[2][16] = {{0, 1, 2, 3, 4, 8, 9, 10, 11, 11, 11, 11, 11, 11, 11, 11},
                                         {0, 1, 2, 3, 4, 8, 9, 10, 11, 12, 13, 14, 15, 15, 15, 15}};
    const uint8_t *above = row_of(place, -1);
    /* Loads no wider than the stores that made these samples need not wait for the cache. */
    __m128i left = _mm_cvtsi32_si128(left_upwards(place, 0)), top = load_4(above);
    __m128i parts =
        _mm_unpacklo_epi64(_mm_insert_epi8(left, above[-1], 4), _mm_unpacklo_epi32(top, load_4(above + 4)));
    __m128i edge = _mm_shuffle_epi8(parts, load_16(ORDER[(available & TOP_RIGHT) != 0]));
    __m128i mean = mean_of_sides(sum_bytes(left), sum_bytes(top), 2, available);
    return taps_of(repeat_first(edge), edge, repeat_last(edge), mean);
}

KERNEL void predict_4x4(Plane target, Plane place, int mode, int available) {
    store_4x4(target, low_half(pick_taps(taps_4x4(place, available), twice(load_16(TAPS_4X4[mode])))));
}

KERNEL void predict_all_4x4(void *predictions, Plane place, int available) {
    uint8_t (*blocks)[16] = predictions;
    Taps taps = taps_4x4(place, available);
    for (int mode = 0; mode < 8; mode += 2)
        store_32(blocks + mode, pick_taps(taps, load_32(TAPS_4X4 + mode)));
    store_16(blocks[8], low_half(pick_taps(taps, twice(load_16(TAPS_4X4[8])))));
}

/* Words that add up to the SATD of the block in each half. */
HELPER __m256i satd_against(__m256i blocks, __m256i source_sums, __m256i source_differences) {
    __m256i sums, differences;
    hadamard_4x4_pair(blocks, &sums, &differences);
    return last_stage(_mm256_sub_epi16(sums, source_sums), _mm256_sub_epi16(differences, source_differences));
}

KERNEL void satd_all_4x4(Plane source, void *predictions, int *satds) {
    uint8_t (*blocks)[16] = predictions;
    __m256i sums, differences, pairs[4];
    hadamard_4x4_pair(twice(load_4x4(source)), &sums, &differences);
    for (int i = 0; i < 4; i++) pairs[i] = satd_against(load_32(blocks + 2 * i), sums, differences);
    __m256i all =
        _mm256_hadd_epi16(_mm256_hadd_epi16(pairs[0], pairs[1]), _mm256_hadd_epi16(pairs[2], pairs[3]));
    all = _mm256_madd_epi16(all, _mm256_set1_epi16(1));
    store_32(satds, _mm256_permutevar8x32_epi32(all, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
    satds[8] = sum_words(satd_against(twice(load_16(blocks[8])), sums, differences)) >> 1;
}

/* The 25 samples of an 8x8 block's edge do not fit a shuffle, but each mode needs only the first sixteen
   or the last sixteen. */
typedef struct {
    __m128i first, last;
} Edge;
enum { LAST_START = 9, MODES_OF_LAST = 1 << 0 | 1 << 3 | 1 << 7 };

HELPER Edge smoothed_edge(Plane place, int available) {
    const uint8_t *above = row_of(place, -1);
    __m128i left = eight_left_upwards(place, 0), corner = _mm_set1_epi8(above[-1]);
    __m128i right = available & TOP_RIGHT ? load_8(above + 8) : _mm_set1_epi8(above[7]);
    __m128i top = _mm_unpacklo_epi64(load_8(above), right);
    __m128i first = _mm_unpacklo_epi64(left, _mm_alignr_epi8(top, corner, 15));
    __m128i before_top = _mm_alignr_epi8(top, corner, 15),
            after_first = _mm_unpacklo_epi64(_mm_srli_si128(first, 1), top);
    if (!(available & TOP_LEFT)) {
        before_top = repeat_first(top);
        after_first = _mm_insert_epi8(after_first, place.samples[-1], 7);
    }
    __m128i last = smooth(before_top, top, repeat_last(top));
    first = smooth(repeat_first(first), first, after_first);
    return (Edge){_mm_alignr_epi8(last, _mm_slli_si128(first, 7), 7), last};
}

HELPER Taps first_taps(Edge edge, int available) {
    __m128i mean = mean_of_sides(sum_bytes(edge.first), sum_bytes(edge.last), 3, available);
    __m128i after = _mm_alignr_epi8(_mm_srli_si128(edge.last, 7), edge.first, 1);
    return taps_of(repeat_first(edge.first), edge.first, after, mean);
}

HELPER Taps last_taps(Edge edge) { /* no mode smooths the first of these, nor takes their mean */
    return taps_of(repeat_first(edge.last), edge.last, repeat_last(edge.last), edge.last);
}

HELPER __m256i four_rows(Taps taps, int mode, int y) {
    __m256i start = _mm256_set1_epi8(MODES_OF_LAST >> mode & 1 ? LAST_START : 0);
    return pick_taps(taps, _mm256_sub_epi8(load_32(&TAPS_8X8[mode][8 * y]), start));
}

KERNEL void predict_8x8(Plane target, Plane place, int mode, int available) {
    Edge edge = smoothed_edge(place, available);
    Taps taps = MODES_OF_LAST >> mode & 1 ? last_taps(edge) : first_taps(edge, available);
    for (int y = 0; y < 8; y += 4) {
        __m256i rows = four_rows(taps, mode, y);
        store_8_pair(row_of(target, y), row_of(target, y + 1), low_half(rows));
        store_8_pair(row_of(target, y + 2), row_of(target, y + 3), high_half(rows));
    }
}

KERNEL void predict_all_8x8(void *predictions, Plane place, int available) {
    uint8_t (*blocks)[64] = predictions;
    Edge edge = smoothed_edge(place, available);
    Taps first = first_taps(edge, available), last = last_taps(edge);
    UNROLLED for (int mode = 0; mode < 9; mode++)
        for (int y = 0; y < 8; y += 4)
            store_32(&blocks[mode][8 * y], four_rows(MODES_OF_LAST >> mode & 1 ? last : first, mode, y));
}
#endif
