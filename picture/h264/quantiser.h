/* What H.264's encoder and its SIMD kernels pass to each other. quantiser.pxd explains the kernels. */
#pragma once
#include "bitskip/picture/plane.h"

/* How one kind of block is quantised at one QP. */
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

typedef struct {
    void (*transform_4x4)(Plane, Plane, int32_t *);
    void (*transform_quadrant)(Plane, Plane, int32_t *);
    void (*transform_8x8)(Plane, Plane, int32_t *);
    int (*quantise_4x4)(const Quantiser *, const int32_t *, int32_t *);
    uint64_t (*quantise_8x8)(const Quantiser *, const int32_t *, int32_t *);
    int (*nonzero_blocks)(const Quantiser *, const int32_t *);
} TransformKernels;

typedef int64_t (*WindowSearch)(Plane, Plane, int, int, const uint16_t *, const uint16_t *);
