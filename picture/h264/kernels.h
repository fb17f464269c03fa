/* What Python code and SIMD kernels pass to each other, besides Planes. kernels.pxd explains each. */
#pragma once
#include <stdint.h>

typedef struct {
    const int32_t *factors;
    int shift;
} Scale;

typedef struct {
    int first, second, shift, offset;
} Weight;

typedef struct {
    const int8_t *pictures;
    const int16_t *vectors;
} MotionField;

typedef struct {
    uint8_t clipping[4], alpha, beta, unused[2];
} Thresholds;
