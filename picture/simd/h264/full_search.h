/* The SIMD version of full.best_in_window, for 8-bit samples. */
#pragma once
#include "bitskip/picture/simd/vectors.h"

namespace h264 {

#define SATURATED 0xFFFF

/* The SADs at eight positions side by side, and at the eight below them. */
HELPER Wide sads_8x2(Plane source, const uint8_t *reference, ptrdiff_t stride, int width, int height) {
    Wide sads = Wide{};
    for (int y = 0; y < height; y++, reference += stride) {
        const uint8_t *row = row_of(source, y);
        Wide block = width == 4   ? broadcast_32(load_4(row))
                     : width == 8 ? broadcast_64(load_8(row))
                                  : twice(load_16(row));
        Wide near = join(load_16(reference), load_16(reference + stride));
        sads += sliding_sads<0>(near, block);
        if (width > 4) sads = sads + sliding_sads<1>(near, block);
        if (width > 8) {
            Wide far = join(load_16(reference + 8), load_16(reference + stride + 8));
            sads += sliding_sads<2>(far, block);
            sads += sliding_sads<3>(far, block);
        }
    }
    return sads;
}

HELPER int64_t scan_window(Plane source, Plane reference, int width, int height, const uint16_t *column_costs,
                           const uint16_t *row_costs) {
    const Wide lanes = wide_32(0, 1, 2, 3, 4, 5, 6, 7);
    int64_t best = INT64_MAX;
    for (int x = 0; column_costs[x] != SATURATED; x += 8) {
        Wide prices = twice(load_16(column_costs + x));
        Wide least = wide_16(-1), rows = Wide{};
        for (int y = 0; row_costs[y] != SATURATED; y += 2) {
            Wide costs = sads_8x2(source, row_of(reference, y) + x, reference.stride, width, height);
            costs = add_sat_u16(costs, prices);
            costs = add_sat_u16(costs, join(vector_16(row_costs[y]), vector_16(row_costs[y + 1])));
            costs = min_u16(costs, least);
            rows = blend_8(wide_16(y), rows, costs == least);
            least = costs;
        }
        /* RateAndDistortion, row and column in one number, so that ties go to the first position in raster
         * order. */
        Wide upper =
            shift_left_32(widen_u16(low_half(least)), 13) | shift_left_32(widen_u16(low_half(rows)), 3);
        Wide lower =
            shift_left_32(widen_u16(high_half(least)), 13) | shift_left_32(widen_u16(high_half(rows)), 3);
        Wide keys = min_i32(upper, lower | wide_32(8)) | lanes;
        Vector key = min_i32(low_half(keys), high_half(keys));
        key = min_i32(key, zip_high_64(key, key));
        int64_t found = first_32(min_i32(key, shift_right_u64(key, 32)));
        found = found >> 3 << 10 | (x + (found & 7));
        best = found < best ? found : best;
    }
    return best;
}

KERNEL int64_t best_in_window(Plane source, Plane reference, int width, int height,
                              const uint16_t *column_costs, const uint16_t *row_costs) {
#define SCAN(w, h)                                                                                           \
    if (width == w && height == h) return scan_window(source, reference, w, h, column_costs, row_costs)
    SCAN(4, 4);
    SCAN(4, 8);
    SCAN(8, 4);
    SCAN(8, 8);
    SCAN(8, 16);
    SCAN(16, 8);
#undef SCAN
    return scan_window(source, reference, 16, 16, column_costs, row_costs);
}

} // namespace h264
