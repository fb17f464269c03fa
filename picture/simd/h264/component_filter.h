/* The deblocking filter on luma alone or chroma alone. At 8 bits a vector holds both, so a spare line of
   samples, repeated, takes the place of the other. */
#pragma once
#include "bitskip/picture/simd/h264/deep_edge_filter.h"

namespace h264 {

struct Spare {
    uint8_t samples[32];
};

HELPER Plane line_of(Spare &spare) { return Plane{spare.samples + 8, 0, 8, 0}; }

KERNEL void luma_columns(Plane edge, uint32_t bS, const Thresholds *own) {
    Spare spare = {};
    const Thresholds thresholds[3] = {*own};
    if (is_strong(bS)) filter_columns(edge, line_of(spare), 1, bS, thresholds);
    else filter_columns(edge, edge, 0, bS, thresholds);
}

KERNEL void luma_rows(Plane edge, uint32_t bS, const Thresholds *own) {
    Spare spare = {};
    const Thresholds thresholds[3] = {*own};
    if (is_strong(bS)) filter_rows(edge, line_of(spare), 1, bS, thresholds);
    else filter_rows(edge, edge, 0, bS, thresholds);
}

KERNEL void chroma_columns(Plane edge, uint32_t bS, const Thresholds *thresholds) {
    Spare spare = {};
    filter_columns(line_of(spare), edge, 1, bS, thresholds);
}

KERNEL void chroma_rows(Plane edge, uint32_t bS, const Thresholds *thresholds) {
    Spare spare = {};
    filter_rows(line_of(spare), edge, 1, bS, thresholds);
}

KERNEL void deep_luma_columns(Plane edge, uint32_t bS, const Thresholds *own) {
    filter_deep_columns(edge, words_from(edge, 0, 8), 1, bS, own);
}

KERNEL void deep_luma_rows(Plane edge, uint32_t bS, const Thresholds *own) {
    filter_deep_rows(edge, words_from(edge, 8, 0), 1, bS, own);
}

KERNEL void deep_chroma_columns(Plane edge, uint32_t bS, const Thresholds *thresholds) {
    filter_deep_columns(edge, cr_of(edge), 0, bS, thresholds);
}

KERNEL void deep_chroma_rows(Plane edge, uint32_t bS, const Thresholds *thresholds) {
    filter_deep_rows(edge, cr_of(edge), 0, bS, thresholds);
}

} // namespace h264
