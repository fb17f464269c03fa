/* How one kind of block is quantised at one QP. The encoder and its SIMD kernels share it. */
#pragma once
#include <stdint.h>

typedef struct {
    const int32_t *scale; /* by raster position */
    const uint8_t *scan;  /* raster positions in coding order */
    int size;             /* levels in the block: 64, 16, 15 or 4 */
    int category;         /* the kind of block, numbered as ctxBlockCat */
    int shift;
    int rounding;
    int max_level;
    int lambda_steps; /* lambda, in 1/65536 of a squared step; 0 to keep whatever the dead zone leaves */
    int rdoq;         /* whether single levels may be lowered too */
} Quantiser;
