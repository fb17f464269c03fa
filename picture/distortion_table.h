/* The table that plain and SIMD kernels fill. distortion_table.pxd explains it. */
#pragma once
#include "bitskip/picture/plane.h"

typedef struct {
    int (*sad[7])(Plane, Plane, int);
    int (*satd[7])(Plane, Plane, int);
    int (*ssd[7])(Plane, Plane, int);
    void (*sad_four[7])(Plane, uint8_t **, int, int *, int);
    int (*satd_of_mean[7])(Plane, uint8_t *, uint8_t *, int, int);
    void (*copy[7])(Plane, Plane, int);
    void (*average[7])(Plane, Plane, Plane, int);
    int (*satd_8x8)(Plane, Plane);
    uint64_t (*plane_ssd)(Plane, Plane, int, int);
} Distortion;
