/* What HEVC's Python code and SIMD kernels pass to each other. kernels.pxd describes the fields. */
#pragma once
#include "bitskip/picture/plane.h"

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

typedef void (*HevcPredict)(Plane, const Sides *, int, int, int);

typedef struct {
    void (*smooth)(References *, int, int);
    HevcPredict predict;
    void (*rate_modes)(HevcPredict, Plane, const References *, int, int, uint64_t, TileCosts *);
    void (*interpolate[2])(const Plane *, const Plane *, const Interpolation *, int16_t *);
    void (*average)(Plane, Plane, Plane, int, int);
    void (*weigh)(Plane, const int16_t *, const int16_t *, int, int, const Weighting *);
    void (*subtract)(Plane, Plane, int, int16_t *);
    void (*forward)(const Basis *, const int16_t *, int, int16_t *);
    uint64_t (*find_groups)(const int16_t *, int, int);
    int (*divide_group)(const int16_t *, int, const uint8_t *, int, int, int, int32_t *);
    void (*scale)(const int16_t *, const uint8_t *, int, int, int, int16_t *);
    void (*inverse)(const Basis *, const int16_t *, int, int, int, int16_t *);
    void (*add)(Plane, Plane, int, const int16_t *);
    void (*filter_luma[2])(Plane, const EdgeLimits *);
    void (*filter_chroma[2])(Plane, Plane, const EdgeLimits *);
    void (*offset_bands)(Plane, Plane, int, int, int, const int8_t *);
    void (*offset_edges)(Plane, Plane, int, int, int, const int8_t *);
    void (*tally_edges)(Plane, Plane, int, int, int, Tally *);
} HevcKernels;
