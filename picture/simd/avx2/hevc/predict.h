/* Intra prediction. The twins are in intra.py. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
#include <string.h>

#include "bitskip/picture/simd/avx2/hevc/angles.h"
#include "bitskip/picture/simd/avx2/hevc/deep_predict.h"

HELPER __m256i words(int value) { return _mm256_set1_epi16(value); }
HELPER __m128i widen_8(const uint8_t *from) { return _mm_cvtepu8_epi16(load_8(from)); }

HELPER void smooth_side(uint8_t *to, const uint8_t *from, int last) {
    for (int i = 1; i < last; i += 16) {
        __m128i a = load_16(from + i - 1), c = load_16(from + i + 1);
        __m128i floor = _mm_sub_epi8(_mm_avg_epu8(a, c), (a ^ c) & _mm_set1_epi8(1));
        store_16(to + i, _mm_avg_epu8(floor, load_16(from + i)));
    }
    to[last] = from[last];
}

KERNEL void smooth_avx2(References *references, int log2, int depth) {
    if (depth > 8) return smooth_deep(references, log2);
    const Sides *plain = &references->plain;
    Sides *smoothed = &references->smoothed;
    smooth_side(smoothed->above, plain->above, 2 << log2);
    smooth_side(smoothed->left, plain->left, 2 << log2);
    smoothed->above[0] = smoothed->left[0] =
        (plain->above[1] + 2 * plain->above[0] + plain->left[1] + 2) >> 2;
}

/* A window holds, in each half, the 16 reference samples that a tile of up to 8x8 can reach. This gives the
   samples at `positions`, which count 32nds of a sample from the start of the window. */
HELPER __m256i interpolate(__m256i window, __m256i positions) {
    __m256i weights = _mm256_add_epi16(_mm256_mullo_epi16(positions & words(31), words(255)), words(32));
    __m256i pairs =
        _mm256_add_epi16(_mm256_mullo_epi16(_mm256_srli_epi16(positions, 5), words(257)), words(256));
    return _mm256_mulhrs_epi16(_mm256_maddubs_epi16(_mm256_shuffle_epi8(window, pairs), weights),
                               words(1024));
}

/* The window of a block up to 8x8. `main` starts after the corner and `other` at it. */
HELPER __m256i small_window(__m256i main, __m256i other, int mode) {
    if (MODE_ANGLES[mode] >= 0) return main;
    __m256i steps =
        _mm256_mullo_epi16(twice(_mm_setr_epi16(7, 6, 5, 4, 3, 2, 1, 0)), words(inverse_angle(mode)));
    __m256i places =
        _mm256_packus_epi16(_mm256_srli_epi16(_mm256_add_epi16(steps, words(128)), 8), words(128));
    return _mm256_shuffle_epi8(other, places) | _mm256_slli_si256(main, 8);
}

/* Where a window starts, counting from the first sample after the corner. */
HELPER int small_window_start(int angle) { return angle < 0 ? -8 : 0; }
HELPER int window_start(int angle, int distance) { return (distance + (angle < 0 ? 8 : 1)) * angle >> 5; }

typedef struct {
    uint8_t samples[64 + 96];
} ExtendedSide;

/* The main side after its corner, continued backwards from the other side if the mode needs that. */
HELPER const uint8_t *extend(ExtendedSide *room, const uint8_t *main, const uint8_t *other, int size,
                             int mode) {
    if (MODE_ANGLES[mode] >= 0) return main + 1;
    uint8_t *corner = room->samples + 64;
    memcpy(corner, main, 96);
    for (int i = 1, inverse = inverse_angle(mode); i < -(size * MODE_ANGLES[mode] >> 5); i++)
        corner[-i] = other[(i * inverse + 128) >> 8];
    return corner + 1;
}

HELPER __m256i positions_of(__m256i x, __m256i y, int mode, int offset) {
    __m256i away = mode < DIAGONAL ? x : y, along = mode < DIAGONAL ? y : x;
    __m256i slope = _mm256_mullo_epi16(away, words(MODE_ANGLES[mode]));
    return _mm256_add_epi16(_mm256_add_epi16(slope, _mm256_slli_epi16(along, 5)),
                            words(MODE_ANGLES[mode] + offset));
}

HELPER void angular_4x4(Plane target, __m256i window, int mode) {
    __m256i x = _mm256_set1_epi64x(0x0003000200010000),
            y = _mm256_setr_epi16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
    __m256i samples =
        interpolate(window, positions_of(x, y, mode, -32 * small_window_start(MODE_ANGLES[mode])));
    store_4x4(target, _mm_packus_epi16(low_half(samples), high_half(samples)));
}

HELPER void angular_8x8(uint8_t *to, ptrdiff_t stride, __m256i window, int mode, int offset) {
    __m256i x = twice(_mm_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7)), y = join(_mm_set1_epi16(0), _mm_set1_epi16(4));
    __m256i positions = positions_of(x, y, mode, offset),
            step = words(mode < DIAGONAL ? 32 : MODE_ANGLES[mode]);
    for (int row = 0; row < 4; row += 2, to += 2 * stride) {
        __m256i next = _mm256_add_epi16(positions, step);
        __m256i rows = _mm256_packus_epi16(interpolate(window, positions), interpolate(window, next));
        store_8(to, low_half(rows));
        store_8(to + stride, _mm_srli_si128(low_half(rows), 8));
        store_8(to + 4 * stride, high_half(rows));
        store_8(to + 5 * stride, _mm_srli_si128(high_half(rows), 8));
        positions = _mm256_add_epi16(next, step);
    }
}

HELPER void angular(Plane target, const Sides *sides, int size, int mode, int filter_edges) {
    int vertical = mode >= DIAGONAL, angle = MODE_ANGLES[mode];
    const uint8_t *main = vertical ? sides->above : sides->left,
                  *other = vertical ? sides->left : sides->above;
    if (size <= 8) {
        __m256i window = small_window(twice(load_16(main + 1)), twice(load_16(other)), mode);
        if (size == 4) angular_4x4(target, window, mode);
        else angular_8x8(target.samples, target.stride, window, mode, -32 * small_window_start(angle));
    } else {
        ExtendedSide room;
        const uint8_t *line = extend(&room, main, other, size, mode);
        for (int away = 0; away < size; away += 8)
            for (int along = 0, start = window_start(angle, away); along < size; along += 8) {
                uint8_t *to = vertical ? row_of(target, away) + along : row_of(target, along) + away;
                angular_8x8(to, target.stride, twice(load_16(line + start + along)), mode,
                            away * angle - 32 * start);
            }
    }
    if (filter_edges && angle == 0)
        for (int i = 0, first = main[1], corner = other[0], step = vertical ? target.stride : 1; i < size;
             i++) {
            int value = first + ((other[1 + i] - corner) >> 1);
            target.samples[i * step] = value < 0 ? 0 : value > 255 ? 255 : value;
        }
}

HELPER void planar(Plane target, const Sides *sides, int log2) {
    int size = 1 << log2;
    __m128i right = _mm_set1_epi16(sides->above[1 + size]), bottom = _mm_set1_epi16(sides->left[1 + size]);
    for (int x = 0; x < size; x += 8) {
        __m128i right_weights = _mm_add_epi16(_mm_setr_epi16(1, 2, 3, 4, 5, 6, 7, 8), _mm_set1_epi16(x));
        __m128i left_weights = _mm_sub_epi16(_mm_set1_epi16(size), right_weights);
        __m128i above = widen_8(sides->above + 1 + x), step = _mm_sub_epi16(bottom, above);
        __m128i sum = _mm_add_epi16(_mm_mullo_epi16(right_weights, right), _mm_set1_epi16(size));
        sum = _mm_add_epi16(sum, _mm_slli_epi16(above, log2));
        for (int y = 0; y < size; y++) {
            sum = _mm_add_epi16(sum, step);
            __m128i row =
                _mm_add_epi16(sum, _mm_mullo_epi16(left_weights, _mm_set1_epi16(sides->left[1 + y])));
            row = _mm_packus_epi16(_mm_srli_epi16(row, log2 + 1), row);
            if (size == 4) store_4(row_of(target, y), row);
            else store_8(row_of(target, y) + x, row);
        }
    }
}

HELPER void flat(Plane target, const Sides *sides, int log2, int filter_edges) {
    int size = 1 << log2, total = size;
    for (int i = 1; i <= size; i++) total += sides->above[i] + sides->left[i];
    int mean = total >> (log2 + 1);
    for (int y = 0; y < size; y++) memset(row_of(target, y), mean, size);
    if (!filter_edges) return;
    for (int i = 1; i < size; i++) {
        target.samples[i] = (sides->above[1 + i] + 3 * mean + 2) >> 2;
        *row_of(target, i) = (sides->left[1 + i] + 3 * mean + 2) >> 2;
    }
    target.samples[0] = (sides->above[1] + sides->left[1] + 2 * mean + 2) >> 2;
}

HELPER void predict_sized(Plane target, const Sides *sides, int log2, int mode, int filter_edges) {
    if (mode == PLANAR) planar(target, sides, log2);
    else if (mode == DC) flat(target, sides, log2, filter_edges);
    else angular(target, sides, 1 << log2, mode, filter_edges);
}

KERNEL void predict_avx2(Plane target, const Sides *sides, int log2, int mode, int filter_edges) {
    if (target.depth > 8) predict_deep(target, sides, log2, mode, filter_edges);
    else if (log2 == 2) predict_sized(target, sides, 2, mode, filter_edges);
    else if (log2 == 3) predict_sized(target, sides, 3, mode, filter_edges);
    else if (log2 == 4) predict_sized(target, sides, 4, mode, filter_edges);
    else predict_sized(target, sides, log2, mode, 0);
}
#endif
