/* Adding residuals to samples of 9 and 10 bits, and the SATDs of their Intra 4x4 predictions. */
#pragma once
#include "bitskip/picture/simd/h264/transform.h"
#include "bitskip/picture/simd/hadamard.h"
#include "bitskip/picture/simd/words.h"

namespace h264 {

HELPER Wide with_residual(Wide samples, Wide residual, int depth) {
    return in_depth(add_sat_i16(samples, residual), depth);
}

/* The residual is in the order of residual_4x4. */
HELPER void add_deep_block(Plane block, Wide residual) {
    Wide rows = with_residual(load_quarters(block, 0, 3, 1, 2), residual, block.depth);
    store_8_pair(row_of(block, 0), row_of(block, 3), low_half(rows));
    store_8_pair(row_of(block, 1), row_of(block, 2), high_half(rows));
}

HELPER void add_deep_square(Plane area, int across, const int32_t *levels, Scale scale, int coded,
                            const int32_t *dc) {
    Wide upper = eight_factors(scale, 0), lower = eight_factors(scale, 8);
    ROLLED for (int i = 0; i < across * across; i++) {
        Plane block = words_from(area, 4 * (i % across), 4 * (i / across));
        Wide flat = wide_32((dc ? dc[i] : 0) + 32);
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
    Wide rows[8];
    residual_8x8(rows, levels, scale);
    for (int y = 0; y < 8; y += 2) {
        uint8_t *upper = row_of(block, y), *lower = row_of(block, y + 1);
        Wide residual = shuffle_64<0, 2, 1, 3>(words_of(rows[y], rows[y + 1]));
        store_halves(upper, lower, with_residual(load_halves(upper, lower), residual, block.depth), 8);
    }
}

KERNEL void deep_satd_all_4x4(Plane source, void *predictions, int *satds) {
    const Wide samples = load_quarters(source, 0, 1, 2, 3);
    for (int mode = 0; mode < 9; mode++) {
        Wide a = word_pair_stage((samples - load_32((uint16_t *)predictions + 16 * mode)));
        Wide b = shuffle_64<3, 3, 1, 1>(a); /* rows 3, 3, 1, 1 */
        a = shuffle_64<2, 2, 0, 0>(a);      /* rows 2, 2, 0, 0 */
        a = a + with_sign_16(b, twice(vector_16(1, 1, 1, 1, -1, -1, -1, -1)));
        b = middle_halves(a, a);
        butterfly(&a, &b);
        satds[mode] = sum_words(last_stage(a, b)) >> 1; /* both halves hold it all */
    }
}

} // namespace h264
