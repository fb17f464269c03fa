/* Intra prediction at 9 and 10 bits. Included by predict.h. */
#pragma once
#include "bitskip/picture/simd/hevc/angles.h"
#include "bitskip/picture/simd/transpose.h"
#include "bitskip/picture/simd/words.h"

namespace hevc {

typedef unaligned_int16 DeepSide[];

HELPER void set_word(Plane plane, int x, int y, int value) {
    *(unaligned_int16 *)word_at(plane, x, y) = value;
}

HELPER void smooth_deep_side(DeepSide to, const DeepSide from, int corner, int last) {
    for (int i = 1; i < last; i += 16)
        store_32(to + i, ((load_32(from + i - 1) + 2 * load_32(from + i) + load_32(from + i + 1) + 2) >> 2));
    to[0] = corner, to[last] = from[last];
}

KERNEL void smooth_deep(References *references, int log2) {
    const unaligned_int16 *above = (unaligned_int16 *)references->plain.above,
                          *left = (unaligned_int16 *)references->plain.left;
    int corner = (above[1] + 2 * above[0] + left[1] + 2) >> 2;
    smooth_deep_side((unaligned_int16 *)references->smoothed.above, above, corner, 2 << log2);
    smooth_deep_side((unaligned_int16 *)references->smoothed.left, left, corner, 2 << log2);
}

/* Each of the two interpolations fits an unsigned word even at 64x64, but their sum does not. */
HELPER void deep_planar(Plane target, const DeepSide above, const DeepSide left, int log2) {
    const Wide columns = wide_16(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
    int size = 1 << log2;
    for (int x = 0; x < size; x += 16) {
        Wide weights = columns + wide_16(x), top = load_32(above + 1 + x),
             step = wide_16(left[1 + size]) - top;
        Wide from_right = weights * above[1 + size] + wide_16(size - 1), down = top << log2;
        for (int y = 0; y < size; y++) {
            down += step;
            Wide across = from_right + (wide_16(size) - weights) * left[1 + y];
            store_some(word_at(target, x, y), shift_right_u16(mean_u16(across, down), log2),
                       size < 16 ? size : 16);
        }
    }
}

HELPER void deep_flat(Plane target, const DeepSide above, const DeepSide left, int log2, int filter_edges) {
    int size = 1 << log2, total = size, width = size < 16 ? size : 16;
    for (int i = 1; i <= size; i++) total += above[i] + left[i];
    int value = total >> (log2 + 1);
    for (int y = 0; y < size; y++)
        for (int x = 0; x < size; x += 16) store_some(word_at(target, x, y), wide_16(value), width);
    if (!filter_edges) return;
    store_some(target.samples, (load_32(above + 1) + wide_16(3 * value + 2)) >> 2, width);
    for (int y = 1; y < size; y++) set_word(target, 0, y, (left[1 + y] + 3 * value + 2) >> 2);
    set_word(target, 0, 0, (above[1] + left[1] + 2 * value + 2) >> 2);
}

/* Makes 8 lines of 16 samples along the main side at a time, and transposes them for a horizontal mode. */
HELPER void deep_angular(Plane target, const DeepSide main, const DeepSide other, int size, int mode,
                         int filter_edges) {
    int angle = MODE_ANGLES[mode], vertical = mode >= DIAGONAL, count = size < 8 ? size : 8;
    int16_t room[64 + 96];
    const unaligned_int16 *line = main + 1;
    if (angle < 0) {
        for (int i = 0; i <= size; i += 16) store_32(room + 64 + i, load_32(main + i));
        for (int i = 1, inverse = inverse_angle(mode); i < -(size * angle >> 5); i++)
            room[64 - i] = other[(i * inverse + 128) >> 8];
        line = room + 65;
    }
    for (int away = 0; away < size; away += 8)
        for (int along = 0; along < size; along += 16) {
            Wide lines[8] = {};
            UNROLLED for (int i = 0; i < count; i++) {
                int position = (away + i + 1) * angle;
                const unaligned_int16 *from = line + along + (position >> 5);
                Wide slope = load_32(from + 1) - load_32(from);
                lines[i] = load_32(from) + mul_rounded_i16(slope, wide_16((position & 31) << 10));
            }
            if (!vertical) transpose_halves(lines);
            UNROLLED for (int i = 0; i < count; i++) {
                if (vertical) store_some(word_at(target, along, away + i), lines[i], size < 16 ? size : 16);
                else if (size < 16) store_some(row_of(target, i), lines[i], size);
                else
                    store_halves(word_at(target, away, along + i), word_at(target, away, along + i + 8),
                                 lines[i], 8);
            }
        }
    if (!filter_edges || angle) return;
    int16_t edge[16];
    store_32(edge, in_depth(main[1] + ((load_32(other + 1) - other[0]) >> 1), target.depth));
    for (int i = 0; i < size; i++) set_word(target, vertical ? 0 : i, vertical ? i : 0, edge[i]);
}

HELPER void predict_deep_sized(Plane target, const Sides *sides, int log2, int mode, int filter_edges) {
    const unaligned_int16 *above = (unaligned_int16 *)sides->above, *left = (unaligned_int16 *)sides->left;
    if (mode == PLANAR) deep_planar(target, above, left, log2);
    else if (mode == DC) deep_flat(target, above, left, log2, filter_edges);
    else if (mode >= DIAGONAL) deep_angular(target, above, left, 1 << log2, mode, filter_edges);
    else deep_angular(target, left, above, 1 << log2, mode, filter_edges);
}

KERNEL __attribute__((noinline)) void predict_deep(Plane target, const Sides *sides, int log2, int mode,
                                                   int filter_edges) {
    if (log2 == 2) predict_deep_sized(target, sides, 2, mode, filter_edges);
    else if (log2 == 3) predict_deep_sized(target, sides, 3, mode, filter_edges);
    else if (log2 == 4) predict_deep_sized(target, sides, 4, mode, filter_edges);
    else predict_deep_sized(target, sides, log2 == 5 ? 5 : 6, mode, 0);
}

} // namespace hevc
