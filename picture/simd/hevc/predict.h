/* Intra prediction. The twins are in intra.py. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/hevc/angles.h"
#include "bitskip/picture/simd/hevc/deep_predict.h"
#include "bitskip/picture/simd/vectors.h"

namespace hevc {

HELPER Vector widen_8(const uint8_t *from) { return widen_low_u8(load_8(from)); }

HELPER void smooth_side(uint8_t *to, const uint8_t *from, int last) {
    for (int i = 1; i < last; i += 16) {
        Vector a = load_16(from + i - 1), c = load_16(from + i + 1);
        Vector floor = sub_8(mean_u8(a, c), (a ^ c) & vector_8(1));
        store_16(to + i, mean_u8(floor, load_16(from + i)));
    }
    to[last] = from[last];
}

KERNEL void smooth(References *references, int log2, int depth) {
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
HELPER Wide interpolate(Wide window, Wide positions) {
    Wide weights = (positions & wide_16(31)) * wide_16(255) + wide_16(32);
    Wide pairs = shift_right_u16(positions, 5) * wide_16(257) + wide_16(256);
    return mul_rounded_i16(dot_u8_i8(look_up_8(window, pairs), weights), wide_16(1024));
}

/* The window of a block up to 8x8. `main` starts after the corner and `other` at it. */
HELPER Wide small_window(Wide main, Wide other, int mode) {
    if (MODE_ANGLES[mode] >= 0) return main;
    Wide steps = twice(vector_16(7, 6, 5, 4, 3, 2, 1, 0)) * wide_16(inverse_angle(mode));
    Wide places = pack_u8(shift_right_u16(steps + wide_16(128), 8), wide_16(128));
    return look_up_8(other, places) | bytes_up<8>(main);
}

/* Where a window starts, counting from the first sample after the corner. */
HELPER int small_window_start(int angle) { return angle < 0 ? -8 : 0; }
HELPER int window_start(int angle, int distance) { return (distance + (angle < 0 ? 8 : 1)) * angle >> 5; }

struct ExtendedSide {
    uint8_t samples[64 + 96];
};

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

HELPER Wide positions_of(Wide x, Wide y, int mode, int offset) {
    Wide away = mode < DIAGONAL ? x : y, along = mode < DIAGONAL ? y : x;
    Wide slope = away * wide_16(MODE_ANGLES[mode]);
    return slope + (along << 5) + wide_16(MODE_ANGLES[mode] + offset);
}

HELPER void angular_4x4(Plane target, Wide window, int mode) {
    Wide x = wide_64(0x0003000200010000), y = wide_16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
    Wide samples = interpolate(window, positions_of(x, y, mode, -32 * small_window_start(MODE_ANGLES[mode])));
    store_4x4(target, pack_u8(low_half(samples), high_half(samples)));
}

HELPER void angular_8x8(uint8_t *to, ptrdiff_t stride, Wide window, int mode, int offset) {
    Wide x = twice(vector_16(0, 1, 2, 3, 4, 5, 6, 7)), y = join(vector_16(0), vector_16(4));
    Wide positions = positions_of(x, y, mode, offset),
         step = wide_16(mode < DIAGONAL ? 32 : MODE_ANGLES[mode]);
    for (int row = 0; row < 4; row += 2, to += 2 * stride) {
        Wide next = positions + step;
        Wide rows = pack_u8(interpolate(window, positions), interpolate(window, next));
        store_8(to, low_half(rows));
        store_8(to + stride, bytes_down<8>(low_half(rows)));
        store_8(to + 4 * stride, high_half(rows));
        store_8(to + 5 * stride, bytes_down<8>(high_half(rows)));
        positions = next + step;
    }
}

HELPER void angular(Plane target, const Sides *sides, int size, int mode, int filter_edges) {
    int vertical = mode >= DIAGONAL, angle = MODE_ANGLES[mode];
    const uint8_t *main = vertical ? sides->above : sides->left,
                  *other = vertical ? sides->left : sides->above;
    if (size <= 8) {
        Wide window = small_window(twice(load_16(main + 1)), twice(load_16(other)), mode);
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
    Vector right = vector_16(sides->above[1 + size]), bottom = vector_16(sides->left[1 + size]);
    for (int x = 0; x < size; x += 8) {
        Vector right_weights = vector_16(1, 2, 3, 4, 5, 6, 7, 8) + vector_16(x);
        Vector left_weights = vector_16(size) - right_weights;
        Vector above = widen_8(sides->above + 1 + x), step = bottom - above;
        Vector sum = right_weights * right + vector_16(size);
        sum += above << log2;
        for (int y = 0; y < size; y++) {
            sum += step;
            Vector row = sum + left_weights * vector_16(sides->left[1 + y]);
            row = pack_u8(shift_right_u16(row, log2 + 1), row);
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

KERNEL void predict(Plane target, const Sides *sides, int log2, int mode, int filter_edges) {
    if (target.depth > 8) predict_deep(target, sides, log2, mode, filter_edges);
    else if (log2 == 2) predict_sized(target, sides, 2, mode, filter_edges);
    else if (log2 == 3) predict_sized(target, sides, 3, mode, filter_edges);
    else if (log2 == 4) predict_sized(target, sides, 4, mode, filter_edges);
    else predict_sized(target, sides, log2, mode, 0);
}

} // namespace hevc
