/* Adding residuals to samples of 9 and 10 bits, and the SATDs of their Intra 4x4 predictions. */
#pragma once
#include "bitskip/picture/simd/avx2/h264/transform.h"
#include "bitskip/picture/simd/avx2/hadamard.h"
#include "bitskip/picture/simd/avx2/words.h"

#if BITSKIP_X86
HELPER __m256i with_residual(Words samples, __m256i residual, int depth) {
    return (__m256i)in_depth((Words)_mm256_adds_epi16((__m256i)samples, residual), depth);
}

/* The residual is in the order of residual_4x4. */
HELPER void add_deep_block(Plane block, __m256i residual) {
    __m256i rows = with_residual(load_quarters(block, 0, 3, 1, 2), residual, block.depth);
    store_8_pair(row_of(block, 0), row_of(block, 3), low_half(rows));
    store_8_pair(row_of(block, 1), row_of(block, 2), high_half(rows));
}

HELPER void add_deep_square(Plane area, int across, const int32_t *levels, Scale scale, int coded,
                            const int32_t *dc) {
    __m256i upper = eight_factors(scale, 0), lower = eight_factors(scale, 8);
    ROLLED for (int i = 0; i < across * across; i++) {
        Plane block = words_from(area, 4 * (i % across), 4 * (i / across));
        __m256i flat = _mm256_set1_epi32((dc ? dc[i] : 0) + 32);
        if (coded >> i & 1)
            add_deep_block(block, residual_4x4(levels + 16 * i, upper, lower, dc ? dc[i] : 0));
        else if (dc) add_deep_block(block, words_of(flat, flat));
    }
}

KERNEL void deep_add_4x4(Plane block, const int32_t *levels, Scale scale) {
    add_deep_square(block, 1, levels, scale, 1, NULL);
}

KERNEL void deep_add_4x4_blocks(Plane area, const int32_t *levels, Scale scale, int coded) {
    add_deep_square(area, 4, levels, scale, coded, NULL);
}

KERNEL void deep_add_16x16(Plane area, const int32_t *levels, Scale scale, int coded, const int32_t *dc) {
    add_deep_square(area, 4, levels, scale, coded, dc);
}

KERNEL void deep_add_chroma(Plane area, const int32_t *levels, Scale scale, int coded, const int32_t *dc) {
    add_deep_square(area, 2, levels, scale, coded, dc);
}

KERNEL void deep_add_8x8(Plane block, const int32_t *levels, Scale scale) {
    __m256i rows[8];
    residual_8x8(rows, levels, scale);
    for (int y = 0; y < 8; y += 2) {
        uint8_t *upper = row_of(block, y), *lower = row_of(block, y + 1);
        __m256i residual = _mm256_permute4x64_epi64(words_of(rows[y], rows[y + 1]), 0xd8);
        store_halves(upper, lower, (Words)with_residual(load_halves(upper, lower), residual, block.depth), 8);
    }
}

KERNEL void deep_satd_all_4x4(Plane source, void *predictions, int *satds) {
    const Words samples = load_quarters(source, 0, 1, 2, 3);
    for (int mode = 0; mode < 9; mode++) {
        __m256i a = word_pair_stage((__m256i)(samples - (Words)load_32((uint16_t *)predictions + 16 * mode)));
        __m256i b = _mm256_permute4x64_epi64(a, 0x5f); /* rows 3, 3, 1, 1 */
        a = _mm256_permute4x64_epi64(a, 0x0a);         /* rows 2, 2, 0, 0 */
        a = _mm256_add_epi16(a, _mm256_sign_epi16(b, twice(_mm_setr_epi16(1, 1, 1, 1, -1, -1, -1, -1))));
        b = _mm256_permute2x128_si256(a, a, 1);
        butterfly(&a, &b);
        satds[mode] = sum_words(last_stage(a, b)) >> 1; /* both halves hold it all */
    }
}
#endif
