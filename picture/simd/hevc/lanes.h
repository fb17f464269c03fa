/* Sixteen samples of any depth as Wide. `deep` says that they are words in memory too, and must be a
   constant. */
#pragma once
#include "bitskip/picture/simd/words.h"

namespace hevc {

/* Calls a helper, whose last parameter is `deep`, in the version for the plane. */
#define FOR_DEPTH(plane, helper, ...) ((plane).depth > 8 ? helper(__VA_ARGS__, 1) : helper(__VA_ARGS__, 0))

HELPER uint8_t *sample_at(Plane plane, int x, int y, int deep) { return row_of(plane, y) + x * (1 + deep); }

HELPER Wide load_lanes(const uint8_t *from, int deep) {
    return (deep ? load_32(from) : widen_u8(load_16(from)));
}

/* Eight samples from each place. */
HELPER Wide load_split_lanes(const uint8_t *low, const uint8_t *high, int deep) {
    return deep ? load_halves(low, high) : widen_u8(load_8_pair(low, high));
}

/* Both stores clip to the depth. */
HELPER void store_lanes(uint8_t *to, Wide lanes, int depth, int deep) {
    if (deep) store_32(to, in_depth(lanes, depth));
    else store_16(to, pack_u8(low_half(lanes), high_half(lanes)));
}

HELPER void store_split_lanes(uint8_t *low, uint8_t *high, Wide lanes, int depth, int deep) {
    if (deep) store_halves(low, high, in_depth(lanes, depth), 8);
    else store_8_pair(low, high, pack_u8(low_half(lanes), high_half(lanes)));
}

} // namespace hevc
