/* Intra 4x4 and 8x8 prediction by shuffles, with no branch on the mode. */
#pragma once
#include "bitskip/picture/h264/kernels.h"
#include "bitskip/picture/simd/h264/neighbours.h"
#include "bitskip/picture/simd/hadamard.h"

namespace h264 {

static TapTables TAPS; /* dispatch.py fills them */

struct Taps {
    Wide one, two, three, mean; /* sixteen taps of each kind, in both halves */
};

/* (before + 2 * own + after + 2) >> 2 without widening. */
HELPER Vector smooth(Vector before, Vector own, Vector after) {
    Vector odd = (before ^ after) & vector_8(1);
    return mean_u8(sub_8(mean_u8(before, after), odd), own);
}

HELPER Vector repeat_first(Vector line) {
    return look_up_8(line, vector_8(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14));
}

HELPER Vector repeat_last(Vector line) {
    return look_up_8(line, vector_8(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15));
}

HELPER Taps taps_of(Vector before, Vector own, Vector after, Vector mean) {
    return Taps{twice(own), twice(mean_u8(own, after)), twice(smooth(before, own, after)), twice(mean)};
}

HELPER Wide pick_taps(Taps taps, Wide indices) {
    Wide bit_5 = indices << 2, bit_6 = add_8(indices, indices);
    Wide low = blend_8(look_up_8(taps.one, indices), look_up_8(taps.two, indices), bit_5);
    return blend_8(low, blend_8(look_up_8(taps.three, indices), taps.mean, bit_5), bit_6);
}

HELPER Taps taps_4x4(Plane place, int available) {
    static const uint8_t ORDER[2][16] = {{0, 1, 2, 3, 4, 8, 9, 10, 11, 11, 11, 11, 11, 11, 11, 11},
                                         {0, 1, 2, 3, 4, 8, 9, 10, 11, 12, 13, 14, 15, 15, 15, 15}};
    const uint8_t *above = row_of(place, -1);
    /* Loads no wider than the stores that made these samples need not wait for the cache. */
    Vector left = from_32(left_upwards(place, 0)), top = load_4(above);
    Vector parts = zip_low_64(with_lane_8(left, 4, above[-1]), zip_low_32(top, load_4(above + 4)));
    Vector edge = look_up_8(parts, load_16(ORDER[(available & TOP_RIGHT) != 0]));
    Vector mean = mean_of_sides(sum_bytes(left), sum_bytes(top), 2, available);
    return taps_of(repeat_first(edge), edge, repeat_last(edge), mean);
}

KERNEL void predict_4x4(Plane target, Plane place, int mode, int available) {
    store_4x4(target, low_half(pick_taps(taps_4x4(place, available), twice(load_16(TAPS.of_4x4[mode])))));
}

KERNEL void predict_all_4x4(void *predictions, Plane place, int available) {
    uint8_t(*blocks)[16] = (uint8_t(*)[16])predictions;
    Taps taps = taps_4x4(place, available);
    for (int mode = 0; mode < 8; mode += 2)
        store_32(blocks + mode, pick_taps(taps, load_32(TAPS.of_4x4 + mode)));
    store_16(blocks[8], low_half(pick_taps(taps, twice(load_16(TAPS.of_4x4[8])))));
}

/* Wide that add up to the SATD of the block in each half. */
HELPER Wide satd_against(Wide blocks, Wide source_sums, Wide source_differences) {
    Wide sums, differences;
    hadamard_4x4_pair(blocks, &sums, &differences);
    return last_stage(sums - source_sums, differences - source_differences);
}

KERNEL void satd_all_4x4(Plane source, void *predictions, int *satds) {
    uint8_t(*blocks)[16] = (uint8_t(*)[16])predictions;
    Wide sums, differences, pairs[4];
    hadamard_4x4_pair(twice(load_4x4(source)), &sums, &differences);
    for (int i = 0; i < 4; i++) pairs[i] = satd_against(load_32(blocks + 2 * i), sums, differences);
    Wide all = add_pairs_16(add_pairs_16(pairs[0], pairs[1]), add_pairs_16(pairs[2], pairs[3]));
    all = dot_i16(all, wide_16(1));
    store_32(satds, zip_halves_32(all));
    satds[8] = sum_words(satd_against(twice(load_16(blocks[8])), sums, differences)) >> 1;
}

/* The 25 samples of an 8x8 block's edge do not fit a shuffle, but each mode needs only the first sixteen
   or the last sixteen. */
struct Edge {
    Vector first, last;
};
enum { LAST_START = 9, MODES_OF_LAST = 1 << 0 | 1 << 3 | 1 << 7 };

HELPER Edge smoothed_edge(Plane place, int available) {
    const uint8_t *above = row_of(place, -1);
    Vector left = eight_left_upwards(place, 0), corner = vector_8(above[-1]);
    Vector right = available & TOP_RIGHT ? load_8(above + 8) : vector_8(above[7]);
    Vector top = zip_low_64(load_8(above), right);
    Vector first = zip_low_64(left, bytes_from<15>(corner, top));
    Vector before_top = bytes_from<15>(corner, top), after_first = zip_low_64(bytes_down<1>(first), top);
    if (!(available & TOP_LEFT)) {
        before_top = repeat_first(top);
        after_first = with_lane_8(after_first, 7, place.samples[-1]);
    }
    Vector last = smooth(before_top, top, repeat_last(top));
    first = smooth(repeat_first(first), first, after_first);
    return Edge{bytes_from<7>(bytes_up<7>(first), last), last};
}

HELPER Taps first_taps(Edge edge, int available) {
    Vector mean = mean_of_sides(sum_bytes(edge.first), sum_bytes(edge.last), 3, available);
    Vector after = bytes_from<1>(edge.first, bytes_down<7>(edge.last));
    return taps_of(repeat_first(edge.first), edge.first, after, mean);
}

HELPER Taps last_taps(Edge edge) { /* no mode smooths the first of these, nor takes their mean */
    return taps_of(repeat_first(edge.last), edge.last, repeat_last(edge.last), edge.last);
}

HELPER Wide four_rows(Taps taps, int mode, int y) {
    Wide start = wide_8(MODES_OF_LAST >> mode & 1 ? LAST_START : 0);
    return pick_taps(taps, sub_8(load_32(&TAPS.of_8x8[mode][8 * y]), start));
}

KERNEL void predict_8x8(Plane target, Plane place, int mode, int available) {
    Edge edge = smoothed_edge(place, available);
    Taps taps = MODES_OF_LAST >> mode & 1 ? last_taps(edge) : first_taps(edge, available);
    for (int y = 0; y < 8; y += 4) {
        Wide rows = four_rows(taps, mode, y);
        store_8_pair(row_of(target, y), row_of(target, y + 1), low_half(rows));
        store_8_pair(row_of(target, y + 2), row_of(target, y + 3), high_half(rows));
    }
}

KERNEL void predict_all_8x8(void *predictions, Plane place, int available) {
    uint8_t(*blocks)[64] = (uint8_t(*)[64])predictions;
    Edge edge = smoothed_edge(place, available);
    Taps first = first_taps(edge, available), last = last_taps(edge);
    UNROLLED for (int mode = 0; mode < 9; mode++)
        for (int y = 0; y < 8; y += 4)
            store_32(&blocks[mode][8 * y], four_rows(MODES_OF_LAST >> mode & 1 ? last : first, mode, y));
}

} // namespace h264
