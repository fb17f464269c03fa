/* What an instruction set offers. table.pxd explains it. */
#pragma once
#include <stddef.h>

#include "bitskip/picture/distortion_table.h"
#include "bitskip/picture/h264/kernels.h"
#include "bitskip/picture/h264/quantiser.h"
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/rgb_conversion.h"

typedef struct {
    Distortion distortion;
    H264Kernels h264;
    ComponentFilters component_filters;
    TransformKernels transforms;
    HevcKernels hevc;
    WindowSearch best_in_window;
    RgbKernel rgb_row;
    TapTables *taps;
} SimdKernels;

#ifdef __cplusplus
extern "C" {
#endif
const SimdKernels *portable_kernels(void);
const SimdKernels *avx2_kernels(void);
#ifdef __cplusplus
}
#endif
