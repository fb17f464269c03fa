/* What HEVC's Python code and SIMD kernels pass to each other. kernels.pxd describes the fields. */
#pragma once
#include <stdint.h>

enum { PLANAR = 0, DC = 1, HORIZONTAL = 10, DIAGONAL = 18, VERTICAL = 26, MODE_COUNT = 35 };

typedef struct {
    uint8_t above[176], left[176];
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
