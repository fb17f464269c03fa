/* Sample adaptive offset. The twins are in sao.py. Bytes are shifted to signed ones, which compare and
 * saturate. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/hevc/lanes.h"
#include "bitskip/picture/simd/vectors.h"

namespace hevc {

HELPER Wide load_signed(const uint8_t *from) { return load_32(from) ^ wide_8(-128); }
HELPER Wide sign_of_difference(Wide a, Wide b) { return sub_8(greater_i8(b, a), greater_i8(a, b)); }

/* From -2 for a valley to 2 for a peak. */
HELPER Wide edge_shapes(const uint8_t *from, int step) {
    Wide centre = load_signed(from);
    return add_8(sign_of_difference(centre, load_signed(from - step)),
                 sign_of_difference(centre, load_signed(from + step)));
}

HELPER Wide deep_edge_shapes(const uint8_t *from, int step) {
    Wide centre = load_lanes(from, 1), before = load_lanes(from - 2 * step, 1),
         after = load_lanes(from + 2 * step, 1);
    return (centre < before) - (centre > before) + (centre < after) - (centre > after);
}

/* Adds table[index] to 32 bytes of samples, and stores `size` bytes of them, rounded up to 8, 16 or 32. */
HELPER void store_offset(uint8_t *to, const uint8_t *from, Wide table, Wide indices, int size, int depth,
                         int deep) {
    Wide offsets = look_up_8(table, deep ? indices << 8 : indices);
    Wide samples = deep ? in_depth(load_lanes(from, 1) + (offsets >> 8), depth)
                        : add_sat_i8(load_signed(from), offsets) ^ wide_8(-128);
    if (size > 16) store_32(to, samples);
    else store_row(to, low_half(samples), size > 8 ? 16 : 8);
}

HELPER void offset_band_rows(Plane target, Plane source, int width, int height, int band, Wide table,
                             int deep) {
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width << deep; x += 32) {
            const uint8_t *from = row_of(source, y) + x;
            Wide bands = shift_right_u16(load_32(from), deep ? source.depth - 5 : 3);
            Wide indices = min_u8(sub_8(bands, wide_8(band)) & wide_8(31), wide_8(4));
            store_offset(row_of(target, y) + x, from, table, indices, width << deep, source.depth, deep);
        }
}

KERNEL void offset_bands(Plane target, Plane source, int width, int height, int band, const int8_t *offsets) {
    FOR_DEPTH(source, offset_band_rows, target, source, width, height, band, twice(load_4(offsets)));
}

HELPER void offset_edge_rows(Plane target, Plane source, int width, int height, int step, Wide table,
                             int deep) {
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width << deep; x += 32) {
            const uint8_t *from = row_of(source, y) + x;
            Wide shapes = deep ? deep_edge_shapes(from, step) : edge_shapes(from, step);
            store_offset(row_of(target, y) + x, from, table, add_8(shapes, wide_8(2)), width << deep,
                         source.depth, deep);
        }
}

KERNEL void offset_edges(Plane target, Plane source, int width, int height, int step, const int8_t *offsets) {
    Vector table = look_up_8(load_4(offsets), vector_64(0x0302040100, 0));
    FOR_DEPTH(source, offset_edge_rows, target, source, width, height, step, twice(table));
}

/* 32 words as signed bytes, in order. */
HELPER Wide as_bytes(Wide first, Wide second) { return shuffle_64<0, 2, 1, 3>(pack_i8(first, second)); }

/* A lane sees at most 128 rows of 32 samples, so counts fit bytes and errors words. */
HELPER void tally_edge_rows(Plane original, Plane decoded, int width, int height, int step, Tally *tallies,
                            int deep) {
    static const int8_t SHAPES[4] = {-2, -1, 1, 2};
    const Wide columns =
        wide_64(0x0706050403020100, 0x0F0E0D0C0B0A0908, 0x1716151413121110, 0x1F1E1D1C1B1A1918);
    Wide counts[4] = {}, errors[4] = {};
    for (int x = 0; x < width; x += 32) {
        Wide inside = greater_i8(wide_8(width - x), columns);
        for (int y = 0; y < height; y++) {
            const uint8_t *from = sample_at(decoded, x, y, deep), *wanted = sample_at(original, x, y, deep);
            Wide shapes =
                inside & (deep ? as_bytes(deep_edge_shapes(from, step), deep_edge_shapes(from + 32, step))
                               : edge_shapes(from, step));
            Wide error = deep ? as_bytes(load_lanes(wanted, 1) - load_lanes(from, 1),
                                         load_lanes(wanted + 32, 1) - load_lanes(from + 32, 1))
                              : sub_sat_i8(load_signed(wanted), load_signed(from));
            for (int i = 0; i < 4; i++) {
                Wide members = equal_8(shapes, wide_8(SHAPES[i]));
                counts[i] = sub_8(counts[i], members);
                errors[i] += dot_u8_i8(wide_8(1), error & members);
            }
        }
    }
    for (int i = 0; i < 4; i++) {
        tallies[i].count = sum_lanes(sad_u8(counts[i], wide_8(0)));
        tallies[i].error = sum_lanes(dot_i16(errors[i], wide_16(1)));
    }
}

KERNEL void tally_edges(Plane original, Plane decoded, int width, int height, int step, Tally *tallies) {
    FOR_DEPTH(decoded, tally_edge_rows, original, decoded, width, height, step, tallies);
}

} // namespace hevc
