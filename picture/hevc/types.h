/* What HEVC's Python code and SIMD kernels pass to each other. kernels.pxd describes the fields. */
#pragma once
#include <stdint.h>

enum { PLANAR = 0, DC = 1, HORIZONTAL = 10, DIAGONAL = 18, VERTICAL = 26, MODE_COUNT = 35 };

typedef struct {
    uint8_t above[352], left[352];
} Sides;

typedef struct {
    Sides plain, smoothed;
} References;

typedef struct {
    int32_t of_mode[MODE_COUNT + 1];
} TileCosts;

typedef struct {
    int16_t rows[1024], columns[1024], row_pairs[1024], column_pairs[1024];
    int log2;
} Basis;

typedef struct {
    uint8_t beta, tc, keep_p, keep_q;
} EdgeLimits;

typedef struct {
    int32_t count, error;
} Tally;

enum { KEEP, UNI, BI };
enum { KEPT_STRIDE = 64, KEPT_CR = 32, KEPT_OFFSET = 8192 };

typedef struct {
    int width, height, fraction_x, fraction_y, stage;
} Interpolation;

typedef struct {
    int factors[2], rounding, shift;
} Weighting;

/* Tables 8-8 and 8-9: fL and fC, by the fraction. */
static const int8_t LUMA_TAPS[4][8] = {
    {0, 0, 0, 64, 0, 0, 0, 0},
    {-1, 4, -10, 58, 17, -5, 1, 0},
    {-1, 4, -11, 40, 40, -11, 4, -1},
    {0, 1, -5, 17, 58, -10, 4, -1},
};
static const int8_t CHROMA_TAPS[8][4] = {
    {0, 64, 0, 0},    {-2, 58, 10, -2}, {-4, 54, 16, -2}, {-6, 46, 28, -4},
    {-4, 36, 36, -4}, {-4, 28, 46, -6}, {-2, 16, 54, -4}, {-2, 10, 58, -2},
};
