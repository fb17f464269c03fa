/* Puts each kernel in its place, once the instruction set has said what a Vector and a Wide are. */
#pragma once
#include "bitskip/picture/simd/distortion.h"
#include "bitskip/picture/simd/h264/component_filter.h"
#include "bitskip/picture/simd/h264/deep_interpolation.h"
#include "bitskip/picture/simd/h264/deep_transform.h"
#include "bitskip/picture/simd/h264/forward_transform.h"
#include "bitskip/picture/simd/h264/full_search.h"
#include "bitskip/picture/simd/h264/intra_blocks.h"
#include "bitskip/picture/simd/h264/intra_macroblocks.h"
#include "bitskip/picture/simd/h264/ranking.h"
#include "bitskip/picture/simd/hevc/deblock.h"
#include "bitskip/picture/simd/hevc/inter.h"
#include "bitskip/picture/simd/hevc/ranking.h"
#include "bitskip/picture/simd/hevc/sao.h"
#include "bitskip/picture/simd/hevc/transform.h"
#include "bitskip/picture/simd/rgb.h"
#include "bitskip/picture/simd/table.h"

#define BY_SHAPE(name)                                                                                       \
    { name##_16x16, name##_16x8, name##_8x16, name##_8x8, name##_8x4, name##_4x8, name##_4x4 }
#define OF_SHAPES(KIND)                                                                                      \
    .sad = BY_SHAPE(KIND##_sad), .satd = BY_SHAPE(KIND##_satd), .ssd = BY_SHAPE(KIND##_ssd),                 \
    .sad_four = BY_SHAPE(KIND##_sad_four), .satd_of_mean = BY_SHAPE(KIND##_satd_of_mean),                    \
    .copy = BY_SHAPE(KIND##_copy), .average = BY_SHAPE(KIND##_average)

namespace h264 {

static void install_8_bits(SimdKernels &table) {
    table.h264 = {
        .predict_4x4 = predict_4x4,
        .predict_8x8 = predict_8x8,
        .predict_16x16 = predict_16x16,
        .predict_chroma = predict_chroma,
        .predict_all_4x4 = predict_all_4x4,
        .predict_all_8x8 = predict_all_8x8,
        .satd_all_4x4 = satd_all_4x4,
        .weigh_modes_4x4 = weigh_modes_4x4,
        .weigh_modes_8x8 = weigh_modes_8x8,
        .merge_modes_4x4 = merge_modes_4x4,
        .merge_modes_8x8 = merge_modes_8x8,
        .merge_chroma_modes = merge_chroma_modes,
        .add_4x4 = add_4x4,
        .add_8x8 = add_8x8,
        .add_4x4_blocks = add_4x4_blocks,
        .add_16x16 = add_16x16,
        .add_chroma = add_chroma,
        .interpolate_luma = interpolate_luma,
        .interpolate_chroma = interpolate_chroma,
        .weigh = weigh,
        .make_half_samples = make_half_samples,
        .compare_motion = compare_motion,
        .filter_edge = {filter_vertical_edge, filter_horizontal_edge},
    };
    table.component_filters = {.luma = {luma_columns, luma_rows}, .chroma = {chroma_columns, chroma_rows}};
    table.transforms = {transform_4x4, transform_quadrant, transform_8x8,
                        quantise_4x4,  quantise_8x8,       nonzero_blocks};
    table.best_in_window = best_in_window;
    table.taps = &TAPS;
}

/* Intra prediction, the ranking of modes and the full search stay plain. */
static void install_deep(SimdKernels &table) {
    table.h264 = {
        .satd_all_4x4 = deep_satd_all_4x4,
        .add_4x4 = deep_add_4x4,
        .add_8x8 = deep_add_8x8,
        .add_4x4_blocks = deep_add_4x4_blocks,
        .add_16x16 = deep_add_16x16,
        .add_chroma = deep_add_chroma,
        .interpolate_luma = deep_interpolate_luma,
        .interpolate_chroma = deep_interpolate_chroma,
        .weigh = deep_weigh,
        .make_half_samples = deep_make_half_samples,
        .compare_motion = compare_motion,
        .filter_edge = {deep_filter_vertical_edge, deep_filter_horizontal_edge},
    };
    table.component_filters = {.luma = {deep_luma_columns, deep_luma_rows},
                               .chroma = {deep_chroma_columns, deep_chroma_rows}};
    table.transforms = {deep_transform_4x4, deep_transform_quadrant, deep_transform_8x8, quantise_4x4,
                        quantise_8x8,       nonzero_blocks};
}

} // namespace h264

namespace hevc {

static void install(SimdKernels &table, bool is_deep) {
    table.hevc = {
        .smooth = smooth,
        .predict = predict,
        .rate_modes = is_deep ? NULL : rate_modes,
        .interpolate = {interpolate_luma, interpolate_chroma},
        .average = average,
        .weigh = weigh,
        .subtract = subtract,
        .forward = forward,
        .find_groups = find_groups,
        .divide_group = divide_group,
        .scale = scale,
        .inverse = inverse,
        .add = add,
        .filter_luma = {luma_columns, luma_rows},
        .filter_chroma = {chroma_columns, chroma_rows},
        .offset_bands = offset_bands,
        .offset_edges = offset_edges,
        .tally_edges = tally_edges,
    };
}

} // namespace hevc

static const SimdKernels *all_kernels() {
    static SimdKernels tables[2];
    SimdKernels &bytes = tables[0], &deep = tables[1];
    bytes.distortion = {OF_SHAPES(byte), .satd_8x8 = satd_tile, .plane_ssd = plane_ssd};
    deep.distortion = {OF_SHAPES(deep), .satd_8x8 = deep_satd_tile};
    bytes.rgb_row = deep.rgb_row = rgb_row;
    h264::install_8_bits(bytes);
    h264::install_deep(deep);
    hevc::install(bytes, false);
    hevc::install(deep, true);
    return tables;
}
