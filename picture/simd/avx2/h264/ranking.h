/* AVX2 versions of the kernels in picture/h264/ranking.py. */
#pragma once
#include "bitskip/picture/simd/avx2/h264/neighbours.h"

#if BITSKIP_X86
/* Eight cells along a side, each as its gradient along that side and across it. `own` and `next` hold pairs
   of samples, the outer one first. Cells without a bit in `used` are 0. */
HELPER __m256i cell_gradients(__m128i own, __m128i next, int used) {
    __m256i first = _mm256_cvtepu8_epi16(own), second = _mm256_cvtepu8_epi16(next);
    __m256i along = _mm256_madd_epi16(_mm256_sub_epi16(second, first), _mm256_set1_epi16(1));
    __m256i sums = _mm256_add_epi16(first, second);
    __m256i across = _mm256_sub_epi16(sums, _mm256_slli_epi32(sums, 16));
    __m256i mask = _mm256_sllv_epi32(_mm256_set1_epi32(used), _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24));
    return _mm256_and_si256(_mm256_blend_epi16(along, across, 0xAA), _mm256_srai_epi32(mask, 31));
}

HELPER __m256i cells_above(Plane place, int x, int used) {
    const uint8_t *outer = row_of(place, -2) + x, *inner = row_of(place, -1) + x;
    return cell_gradients(_mm_unpacklo_epi8(load_8(outer), load_8(inner)),
                          _mm_unpacklo_epi8(load_8(outer + 1), load_8(inner + 1)), used);
}

HELPER __m256i cells_left(Plane place, int size, int used) {
#define PAIR(y) (y < size ? *(const unaligned_int16 *)(row_of(place, y) - 2) : 0)
    __m128i next = _mm_setr_epi16(PAIR(0), PAIR(1), PAIR(2), PAIR(3), PAIR(4), PAIR(5), PAIR(6), PAIR(7));
    return cell_gradients(_mm_insert_epi16(_mm_slli_si128(next, 2), PAIR(-1), 0), next, used);
#undef PAIR
}

HELPER __m256i energies(__m256i cells, int count, __m256i directions) {
    __m256i sum = _mm256_setzero_si256();
    UNROLLED for (int i = 0; i < count; i++) {
        __m256i cell = _mm256_permutevar8x32_epi32(cells, _mm256_set1_epi32(i));
        sum = _mm256_add_epi32(sum, _mm256_abs_epi32(_mm256_madd_epi16(cell, directions)));
    }
    return sum;
}

/* But for a constant, lg() is a float's exponent and the first three bits after it. */
HELPER __m256i logarithms(__m256i values) {
    return _mm256_srli_epi32((__m256i)_mm256_cvtepi32_ps(values), 20);
}

HELPER __m256i misfits(__m256i top, __m256i left, int floor) {
    __m256i floors = _mm256_set1_epi32(floor);
    __m256i sum = _mm256_add_epi32(logarithms(_mm256_add_epi32(_mm256_srli_epi32(top, 3), floors)),
                                   logarithms(_mm256_add_epi32(_mm256_srli_epi32(left, 3), floors)));
    return _mm256_sub_epi32(sum, _mm256_slli_epi32(logarithms(floors), 1));
}

/* In the first lane: DC's energy is the mean of those of the first two modes. */
HELPER __m256i dc_energy(__m256i sums) {
    return _mm256_srli_epi32(_mm256_add_epi32(sums, _mm256_srli_epi64(sums, 32)), 1);
}

HELPER int least_key(__m128i first_eight, int ninth) {
    int least = (uint16_t)_mm_cvtsi128_si32(_mm_minpos_epu16(first_eight));
    return ninth < least ? ninth : least;
}

HELPER int weigh_modes(uint16_t *keys, Plane place, int available, int floor, int size) {
    /* Mode 8 has the lane of DC, which has no direction. */
    const __m256i dx_dy = _mm256_setr_epi16(0, 8, 8, 0, 7, -4, -6, 6, 6, 6, 4, 7, 7, 4, -4, 7);
    const __m256i dy_dx = _mm256_setr_epi16(8, 0, 0, 8, -4, 7, 6, -6, 6, 6, 7, 4, 4, 7, 7, -4);
    int side = (1 << size) - (available & TOP_LEFT ? 1 : 2);
    int above = available & TOP ? side | (available & TOP_RIGHT ? 3 << size : 0) : 0;
    __m256i top = energies(cells_above(place, -1, above), size == 4 ? 6 : 8, dx_dy);
    if (size == 8) top = _mm256_add_epi32(top, energies(cells_above(place, 7, above >> 8), 2, dx_dy));
    __m256i left = energies(cells_left(place, size, available & LEFT ? side : 0), size, dy_dx);

    __m256i wide = misfits(top, left, floor);
    __m128i costs = _mm_mullo_epi16(_mm_packs_epi32(low_half(wide), high_half(wide)), _mm_set1_epi16(16 * 6));
    __m128i dc = _mm_slli_epi64(low_half(misfits(dc_energy(top), dc_energy(left), floor)), 32 + 4 + 2);
    __m128i first_eight = _mm_adds_epu16(load_16(keys), _mm_blend_epi16(costs, dc, 1 << 2));
    int ninth = keys[8] + _mm_extract_epi16(costs, 2);
    store_16(keys, first_eight);
    return least_key(first_eight, keys[8] = ninth < 0xFFFF ? ninth : 0xFFFF);
}

KERNEL int weigh_modes_4x4(uint16_t *keys, Plane place, int available, int floor) {
    return weigh_modes(keys, place, available, floor, 4);
}

KERNEL int weigh_modes_8x8(uint16_t *keys, Plane place, int available, int floor) {
    return weigh_modes(keys, place, available, floor, 8);
}

/* Four quadwords that add up to the SAD of two blocks of `bytes`. */
HELPER __m256i partial_sads(const uint8_t *a, const uint8_t *b, int bytes) {
    __m256i sum = _mm256_sad_epu8(load_32(a), load_32(b));
    UNROLLED for (int i = 32; i < bytes; i += 32)
        sum = _mm256_add_epi32(sum, _mm256_sad_epu8(load_32(a + i), load_32(b + i)));
    return sum;
}

/* The same in each half, for a block and the one after it. */
HELPER __m256i sads_of_two(const uint8_t *blocks, const uint8_t *own, int bytes) {
    if (bytes == 16) return _mm256_sad_epu8(load_32(blocks), twice(load_16(own)));
    __m256i a = partial_sads(blocks, own, bytes), b = partial_sads(blocks + bytes, own, bytes);
    return _mm256_add_epi32(_mm256_permute2x128_si256(a, b, 0x20), _mm256_permute2x128_si256(a, b, 0x31));
}

HELPER int sad_of_one(const uint8_t *block, const uint8_t *own, int bytes) {
    if (bytes > 16) return sum_lanes(partial_sads(block, own, bytes));
    __m128i halves = _mm_sad_epu8(load_16(block), load_16(own));
    return _mm_cvtsi128_si32(_mm_add_epi32(halves, _mm_unpackhi_epi64(halves, halves)));
}

HELPER int merge_modes(uint16_t *keys, const uint8_t *blocks, int mode, int limit, int bytes, int count) {
    const uint8_t *own = blocks + mode * bytes;
    __m256i pairs[4];
    UNROLLED for (int i = 0; i < 4; i++)
        pairs[i] = 2 * i < count ? sads_of_two(blocks + 2 * i * bytes, own, bytes) : _mm256_setzero_si256();
    __m256i packed =
        _mm256_packs_epi32(_mm256_packs_epi32(pairs[0], pairs[1]), _mm256_packs_epi32(pairs[2], pairs[3]));
    __m256i sums = _mm256_madd_epi16(packed, _mm256_set1_epi16(1)); /* the even modes, then the odd ones */
    __m128i sads = _mm_or_si128(low_half(sums), _mm_slli_epi32(high_half(sums), 16));
    __m128i first_eight = _mm_or_si128(load_16(keys), _mm_cmpgt_epi16(_mm_set1_epi16(limit), sads));
    store_16(keys, first_eight);
    int ninth = 0xFFFF;
    if (count > 8) ninth = keys[8] |= (sad_of_one(blocks + 8 * bytes, own, bytes) - limit) >> 31;
    int gone = __builtin_popcount(_mm_movemask_epi8(_mm_cmpeq_epi16(first_eight, _mm_set1_epi16(-1)))) / 2;
    return (8 - gone + (ninth != 0xFFFF)) << 16 | least_key(first_eight, ninth);
}

KERNEL int merge_modes_4x4(uint16_t *keys, Plane blocks, int mode, int limit) {
    return merge_modes(keys, blocks.samples, mode, limit, 16, 9);
}

KERNEL int merge_modes_8x8(uint16_t *keys, Plane blocks, int mode, int limit) {
    return merge_modes(keys, blocks.samples, mode, limit, 64, 9);
}

KERNEL int merge_chroma_modes(uint16_t *keys, Plane blocks, int mode, int limit) {
    return merge_modes(keys, blocks.samples, mode, limit, 128, 4);
}
#endif
