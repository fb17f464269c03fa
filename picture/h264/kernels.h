/* What Python code and SIMD kernels pass to each other, besides Planes. kernels.pxd explains each. */
#pragma once
#include "bitskip/picture/plane.h"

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

typedef struct {
    uint8_t of_4x4[9][16], of_8x8[9][64];
} TapTables;

typedef struct {
    void (*predict_4x4)(Plane, Plane, int, int);
    void (*predict_8x8)(Plane, Plane, int, int);
    void (*predict_16x16)(Plane, Plane, int, int);
    void (*predict_chroma)(Plane, Plane, int, int);
    void (*predict_all_4x4)(void *, Plane, int);
    void (*predict_all_8x8)(void *, Plane, int);
    void (*satd_all_4x4)(Plane, void *, int *);
    int (*weigh_modes_4x4)(uint16_t *, Plane, int, int);
    int (*weigh_modes_8x8)(uint16_t *, Plane, int, int);
    int (*merge_modes_4x4)(uint16_t *, Plane, int, int);
    int (*merge_modes_8x8)(uint16_t *, Plane, int, int);
    int (*merge_chroma_modes)(uint16_t *, Plane, int, int);
    void (*add_4x4)(Plane, const int32_t *, Scale);
    void (*add_8x8)(Plane, const int32_t *, Scale);
    void (*add_4x4_blocks)(Plane, const int32_t *, Scale, int);
    void (*add_16x16)(Plane, const int32_t *, Scale, int, const int32_t *);
    void (*add_chroma)(Plane, const int32_t *, Scale, int, const int32_t *);
    void (*interpolate_luma)(Plane, Plane, int, int, int, int);
    void (*interpolate_chroma)(Plane, Plane, int, int, int, int);
    void (*weigh)(Plane, Plane, int, int, const Weight *);
    void (*make_half_samples)(const Plane *, Plane, int, int);
    uint32_t (*compare_motion)(MotionField, MotionField, MotionField, int);
    void (*filter_edge[2])(Plane, Plane, int, uint32_t, const Thresholds *);
} H264Kernels;

typedef struct {
    void (*luma[2])(Plane, uint32_t, const Thresholds *);
    void (*chroma[2])(Plane, uint32_t, const Thresholds *);
} ComponentFilters;
