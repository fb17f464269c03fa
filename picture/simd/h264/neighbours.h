/* Reading the samples around a block. */
#pragma once
#include "bitskip/picture/simd/vectors.h"

namespace h264 {

enum { LEFT = 1, TOP = 2, TOP_RIGHT = 4, TOP_LEFT = 8 }; /* as in availability.pxd */

/* The four samples left of rows y + 3 down to y: the lowest first. */
HELPER uint32_t left_upwards(Plane place, int y) {
    return row_of(place, y + 3)[-1] | row_of(place, y + 2)[-1] << 8 | row_of(place, y + 1)[-1] << 16 |
           (uint32_t)row_of(place, y)[-1] << 24;
}

HELPER Vector eight_left_upwards(Plane place, int y) {
    return from_64(left_upwards(place, y + 4) | (uint64_t)left_upwards(place, y) << 32);
}

/* The DC value in every byte, from the sums of 2^log2_size samples on each side, in the first words. */
HELPER Vector mean_of_sides(Vector left, Vector top, int log2_size, int available) {
    if ((available & (LEFT | TOP)) != (LEFT | TOP)) {
        if (!(available & (LEFT | TOP))) return vector_8(-128);
        left = top = available & LEFT ? left : top;
    }
    return look_up_8(mul_rounded_i16(left + top, vector_16(16384 >> log2_size)), Vector{});
}

HELPER Vector sum_bytes(Vector bytes) { return sad_u8(bytes, Vector{}); }

} // namespace h264
