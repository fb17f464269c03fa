/* The SATD of all modes. The twin is rate_modes in intra.py.

   Mode m is mode 36 - m transposed, and transposing does not change an SATD. So one pass rates two modes and
   never stores a prediction: the low half of each vector has a vertical mode against the source, and the
   high half its mirror image against the transposed source. */
#pragma once
#include "bitskip/picture/simd/hadamard.h"
#include "bitskip/picture/simd/hevc/predict.h"
#include "bitskip/picture/simd/transpose.h"

namespace hevc {

/* The last butterfly is left out: |a + b| + |a - b| is twice this. */
HELPER Wide larger_magnitude(Wide a, Wide b) { return max_i16(abs_16(a), abs_16(b)); }

HELPER Wide sum_each_half(Wide values) {
    Wide sums = dot_i16(values, wide_16(1));
    sums = add_32(sums, zip_high_64(sums, sums));
    return add_32(sums, shift_right_u64(sums, 32));
}

/* `a` has the first two rows of two tiles of differences, and `b` the others. */
HELPER Wide two_satds_4x4(Wide a, Wide b) {
    butterfly(&a, &b);
    Wide c = zip_low_64(a, b), d = zip_high_64(a, b);
    butterfly(&c, &d);
    a = even_32(c, d);
    b = odd_32(c, d);
    butterfly(&a, &b);
    return sum_each_half(last_stage(a, b));
}

HELPER void butterflies(Wide rows[8], int span) {
    for (int i = 0; i < 8; i++)
        if (!(i & span)) butterfly(&rows[i], &rows[i + span]);
}

HELPER Wide two_satds_8x8(Wide rows[8]) {
    butterflies(rows, 1), butterflies(rows, 2), butterflies(rows, 4);
    transpose_halves(rows);
    butterflies(rows, 1), butterflies(rows, 2);
    Wide total = larger_magnitude(rows[0], rows[4]);
    for (int i = 1; i < 4; i++) total = total + larger_magnitude(rows[i], rows[i + 4]);
    return shift_right_u32(add_32(sum_each_half(total), wide_32(1)), 1);
}

HELPER void store_satds(Wide satds, int32_t *low, int32_t *high) {
    *low = first_32(low_half(satds));
    *high = first_32(high_half(satds));
}

HELPER const Sides *sides_for(const References *references, uint64_t smoothed, int mode) {
    return smoothed >> mode & 1 ? &references->smoothed : &references->plain;
}

HELPER Wide mirrored_small_window(const Sides *sides, int mode) {
    Wide main = join(load_16(sides->above + 1), load_16(sides->left + 1));
    return small_window(main, join(load_16(sides->left), load_16(sides->above)), mode);
}

HELPER Wide widen_low(Wide bytes) { return zip_low_8(bytes, Wide{}); }
HELPER Wide widen_high(Wide bytes) { return zip_high_8(bytes, Wide{}); }

HELPER void rate_angles_4x4(Plane source, const References *references, uint64_t smoothed, int x, int y,
                            TileCosts *tile, TileCosts *mirror) {
    Vector transposition = vector_8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    Wide both = join(load_4x4(moved(source, x, y)), look_up_8(load_4x4(moved(source, y, x)), transposition));
    Wide upper = widen_low(both), lower = widen_high(both);
    Wide columns = wide_64(0x0003000200010000), rows = twice(vector_16(0, 0, 0, 0, 1, 1, 1, 1));
#pragma GCC unroll 17
    for (int mode = DIAGONAL; mode < MODE_COUNT; mode++) {
        if (mode == VERTICAL) continue;
        int angle = MODE_ANGLES[mode], offset = y * angle + 32 * (x - small_window_start(angle));
        Wide window = mirrored_small_window(sides_for(references, smoothed, mode), mode);
        Wide a = upper - interpolate(window, positions_of(columns, rows, mode, offset));
        Wide b = lower - interpolate(window, positions_of(columns, rows, mode, offset + 2 * angle));
        store_satds(two_satds_4x4(a, b), &tile->of_mode[mode], &mirror->of_mode[36 - mode]);
    }
}

HELPER Wide rate_angle_8x8(const Wide source[8], Wide window, int angle, int offset) {
    Wide rows[8], columns = twice(vector_16(0, 32, 64, 96, 128, 160, 192, 224));
    Wide positions = columns + wide_16(offset);
    for (int y = 0; y < 8; y++) {
        positions += wide_16(angle);
        rows[y] = source[y] - interpolate(window, positions);
    }
    return two_satds_8x8(rows);
}

HELPER void load_mirrored_tile(Wide rows[8], Plane source, int x, int y) {
    for (int i = 0; i < 8; i++) rows[i] = twice(widen_8(row_of(source, x + i) + y));
    transpose_halves(rows);
    for (int i = 0; i < 8; i++) rows[i] = join(widen_8(row_of(source, y + i) + x), low_half(rows[i]));
}

HELPER void rate_angles_8x8(Plane source, const References *references, uint64_t smoothed, TileCosts *tile) {
    Wide rows[8];
    load_mirrored_tile(rows, source, 0, 0);
#pragma GCC unroll 17
    for (int mode = DIAGONAL; mode < MODE_COUNT; mode++) {
        if (mode == VERTICAL) continue;
        Wide window = mirrored_small_window(sides_for(references, smoothed, mode), mode);
        Wide satds =
            rate_angle_8x8(rows, window, MODE_ANGLES[mode], -32 * small_window_start(MODE_ANGLES[mode]));
        store_satds(satds, &tile->of_mode[mode], &tile->of_mode[36 - mode]);
    }
}

HELPER void rate_angles_large(Plane source, const References *references, uint64_t smoothed, int size,
                              TileCosts *tiles) {
    ExtendedSide room[MODE_COUNT][2];
    const uint8_t *above[MODE_COUNT], *left[MODE_COUNT];
    for (int mode = DIAGONAL; mode < MODE_COUNT; mode++) {
        const Sides *sides = sides_for(references, smoothed, mode);
        above[mode] = extend(&room[mode][0], sides->above, sides->left, size, mode);
        left[mode] = extend(&room[mode][1], sides->left, sides->above, size, mode);
    }
    for (int y = 0; y < size; y += 8)
        for (int x = 0; x < size; x += 8) {
            TileCosts *tile = &tiles[(y * size / 8 + x) / 8], *mirror = &tiles[(x * size / 8 + y) / 8];
            Wide rows[8];
            load_mirrored_tile(rows, source, x, y);
            for (int mode = DIAGONAL; mode < MODE_COUNT; mode++) {
                if (mode == VERTICAL) continue;
                int angle = MODE_ANGLES[mode], start = window_start(angle, y);
                Wide window = join(load_16(above[mode] + x + start), load_16(left[mode] + x + start));
                Wide satds = rate_angle_8x8(rows, window, angle, y * angle - 32 * start);
                store_satds(satds, &tile->of_mode[mode], &mirror->of_mode[36 - mode]);
            }
        }
}

/* Two modes that are not plain interpolations: these are predicted into memory. */
HELPER void rate_two_modes(Plane source, const References *references, uint64_t smoothed, int log2,
                           int tile_log2, int first, int second, TileCosts *tile) {
    uint8_t samples[2][64 * 64];
    int size = 1 << log2;
    Plane a = {samples[0], size, 8}, b = {samples[1], size, 8};
    predict_sized(a, sides_for(references, smoothed, first), log2, first, log2 < 5);
    predict_sized(b, sides_for(references, smoothed, second), log2, second, log2 < 5);
    for (int y = 0; y < size; y += 1 << tile_log2)
        for (int x = 0; x < size; x += 1 << tile_log2, tile++) {
            Wide satds, rows[8];
            if (tile_log2 == 2) {
                Wide wanted = twice(load_4x4(moved(source, x, y)));
                Wide both = join(load_4x4(moved(a, x, y)), load_4x4(moved(b, x, y)));
                satds =
                    two_satds_4x4(widen_low(wanted) - widen_low(both), widen_high(wanted) - widen_high(both));
            } else {
                for (int i = 0; i < 8; i++)
                    rows[i] = twice(widen_8(row_of(source, y + i) + x)) -
                              join(widen_8(row_of(a, y + i) + x), widen_8(row_of(b, y + i) + x));
                satds = two_satds_8x8(rows);
            }
            store_satds(satds, &tile->of_mode[first], &tile->of_mode[second]);
        }
}

HELPER void rate_other_modes(Plane source, const References *references, uint64_t smoothed, int log2,
                             int tile_log2, TileCosts *tiles) {
    rate_two_modes(source, references, smoothed, log2, tile_log2, PLANAR, DC, tiles);
    rate_two_modes(source, references, smoothed, log2, tile_log2, HORIZONTAL, VERTICAL, tiles);
}

KERNEL void rate_modes(HevcPredict, Plane source, const References *references, int log2, int tile_log2,
                       uint64_t smoothed, TileCosts *tiles) {
    if (log2 == 2) {
        rate_angles_4x4(source, references, 0, 0, 0, tiles, tiles);
        rate_other_modes(source, references, 0, 2, 2, tiles);
    } else if (tile_log2 == 2) {
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++)
            rate_angles_4x4(source, references, smoothed, i % 2 * 4, i / 2 * 4, &tiles[i],
                            &tiles[i % 2 * 2 + i / 2]);
        rate_other_modes(source, references, smoothed, 3, 2, tiles);
    } else if (log2 == 3) {
        rate_angles_8x8(source, references, smoothed, tiles);
        rate_other_modes(source, references, smoothed, 3, 3, tiles);
    } else {
        rate_angles_large(source, references, smoothed, 1 << log2, tiles);
        rate_other_modes(source, references, smoothed, log2, 3, tiles);
    }
}

} // namespace hevc
