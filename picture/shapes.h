/* The sizes of the seven block shapes. In C, so that the compiler folds them where the shape is known. */
#pragma once
#include <stdint.h>

/* In 4x4 blocks:                     16x16 16x8 8x16 8x8 8x4 4x8 4x4 */
static const uint8_t SHAPE_WIDTHS[]  = {4,   4,   2,   2,  2,  1,  1};
static const uint8_t SHAPE_HEIGHTS[] = {4,   2,   4,   2,  1,  2,  1};
/* How many fill a macroblock, or below 8x8 a quadrant. */
static const uint8_t SHAPE_PARTS[]   = {1,   2,   2,   4,  2,  2,  4};
