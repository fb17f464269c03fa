/* Intra prediction at 9 and 10 bits. Included by predict.h. */
#pragma once
#include "bitskip/picture/simd/avx2/hevc/angles.h"
#include "bitskip/picture/simd/avx2/hevc/transpose.h"
#include "bitskip/picture/simd/avx2/words.h"

typedef unaligned_int16 DeepSide[];

HELPER Words side_words(const unaligned_int16 *from) { return (Words)load_32(from); }
HELPER void set_word(Plane plane, int x, int y, int value) {
    *(unaligned_int16 *)word_at(plane, x, y) = value;
}

HELPER void smooth_deep_side(DeepSide to, const DeepSide from, int corner, int last) {
    for (int i = 1; i < last; i += 16)
        store_32(to + i, (__m256i)((side_words(from + i - 1) + 2 * side_words(from + i) +
                                    side_words(from + i + 1) + 2) >>
                                   2));
    to[0] = corner, to[last] = from[last];
}

KERNEL void smooth_deep(References *references, int log2) {
    const unaligned_int16 *above = (void *)references->plain.above, *left = (void *)references->plain.left;
    int corner = (above[1] + 2 * above[0] + left[1] + 2) >> 2;
    smooth_deep_side((void *)references->smoothed.above, above, corner, 2 << log2);
    smooth_deep_side((void *)references->smoothed.left, left, corner, 2 << log2);
}

/* Each of the two interpolations fits an unsigned word even at 64x64, but their sum does not. */
HELPER void deep_planar(Plane target, const DeepSide above, const DeepSide left, int log2) {
    const Words columns = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
    int size = 1 << log2;
    for (int x = 0; x < size; x += 16) {
        Words weights = columns + every(x), top = side_words(above + 1 + x), step = left[1 + size] - top;
        Words from_right = weights * above[1 + size] + every(size - 1), down = top << log2;
        for (int y = 0; y < size; y++) {
            down += step;
            Words across = from_right + (every(size) - weights) * left[1 + y];
            store_some(word_at(target, x, y), (Words)((UnsignedWords)mean(across, down) >> log2),
                       size < 16 ? size : 16);
        }
    }
}

HELPER void deep_flat(Plane target, const DeepSide above, const DeepSide left, int log2, int filter_edges) {
    int size = 1 << log2, total = size, width = size < 16 ? size : 16;
    for (int i = 1; i <= size; i++) total += above[i] + left[i];
    int value = total >> (log2 + 1);
    for (int y = 0; y < size; y++)
        for (int x = 0; x < size; x += 16) store_some(word_at(target, x, y), every(value), width);
    if (!filter_edges) return;
    store_some(target.samples, (side_words(above + 1) + every(3 * value + 2)) >> 2, width);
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
            Words lines[8] = {0};
            UNROLLED for (int i = 0; i < count; i++) {
                int position = (away + i + 1) * angle;
                const unaligned_int16 *from = line + along + (position >> 5);
                __m256i slope = (__m256i)(side_words(from + 1) - side_words(from));
                lines[i] = side_words(from) +
                           (Words)_mm256_mulhrs_epi16(slope, (__m256i)every((position & 31) << 10));
            }
            if (!vertical) transpose_halves((__m256i *)lines);
            UNROLLED for (int i = 0; i < count; i++) {
                if (vertical) store_some(word_at(target, along, away + i), lines[i], size < 16 ? size : 16);
                else if (size < 16) store_some(row_of(target, i), lines[i], size);
                else
                    store_halves(word_at(target, away, along + i), word_at(target, away, along + i + 8),
                                 lines[i], 8);
            }
        }
    if (!filter_edges || angle) return;
    Words edge = in_depth(main[1] + ((side_words(other + 1) - other[0]) >> 1), target.depth);
    for (int i = 0; i < size; i++) set_word(target, vertical ? 0 : i, vertical ? i : 0, edge[i]);
}

HELPER void predict_deep_sized(Plane target, const Sides *sides, int log2, int mode, int filter_edges) {
    const unaligned_int16 *above = (void *)sides->above, *left = (void *)sides->left;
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
