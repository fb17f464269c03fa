/* Table 8-4 and 8-5. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/vectors.h"

namespace hevc {

static const int8_t MODE_ANGLES[MODE_COUNT] = {
    0,   0,   32,  26,  21,  17, 13, 9,  5, 2, 0, -2, -5, -9, -13, -17, -21, -26,
    -32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9,  13, 17, 21,  26,  32,
};
/* For the modes that look back past the corner, by their distance from the diagonal. */
static const int16_t INVERSE_ANGLES[8] = {256, 315, 390, 482, 630, 910, 1638, 4096};

HELPER int inverse_angle(int mode) {
    return INVERSE_ANGLES[mode < DIAGONAL ? DIAGONAL - mode : mode - DIAGONAL];
}

} // namespace hevc
