/* The edge filters. The twins are in deblock.py. A vector holds one sample of each of 16 lines, and a
   comparison gives 0 or -1. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/hevc/lanes.h"
#include "bitskip/picture/simd/transpose.h"
#include "bitskip/picture/simd/vectors.h"

namespace hevc {

HELPER Wide within(Wide a, Wide limit) { return max_i16(min_i16(a, limit), -limit); }
HELPER Wide first_line(Wide a) { return spread_16<0>(a); }
HELPER Wide last_line(Wide a) { return spread_16<3>(a); }

/* Byte `field` of the limits of each line's segment. */
HELPER Wide limit_of(const EdgeLimits *limits, int field) {
    const Wide segments = wide_16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
    return look_up_8(twice(load_16(limits)), (4 * segments + (int16_t)(field | 0x8000)));
}

/* The samples of a side are side[0], side[away] and so on. */
HELPER void filter_strongly(Wide *side, int away, Wide near, Wide far, Wide limit) {
    Wide s0 = side[0], s1 = side[away], s2 = side[2 * away], s3 = side[3 * away], inner = s1 + s0 + near + 2;
    side[0] += within(((s2 + 2 * inner + far) >> 3) - s0, limit);
    side[away] += within(((s2 + inner) >> 2) - s1, limit);
    side[2 * away] += within(((2 * (s3 + s2) + s2 + inner + 2) >> 3) - s2, limit);
}

HELPER void filter_weakly(Wide *side, int away, Wide delta, Wide tc, Wide two_samples) {
    side[away] +=
        within((((side[2 * away] + side[0] + 1) >> 1) - side[away] + delta) >> 1, tc >> 1) & two_samples;
    side[0] += delta;
}

/* `samples` runs from p3 to q3. Returns 0 if nothing changed. */
HELPER int filter_luma_lines(Wide samples[8], const EdgeLimits *limits, int depth) {
    Wide *p = samples + 3, *q = samples + 4;
    Wide beta = limit_of(limits, 0) << (depth - 8), tc = limit_of(limits, 1) << (depth - 8);
    Wide p_curve = abs_16(p[0] - 2 * p[-1] + p[-2]), q_curve = abs_16(q[0] - 2 * q[1] + q[2]);
    Wide p_activity = first_line(p_curve) + last_line(p_curve),
         q_activity = first_line(q_curve) + last_line(q_curve);
    Wide filtered = (p_activity + q_activity < beta) & (tc > 0);
    if (!has_any_bit(filtered)) return 0;

    Wide p0 = p[0], p1 = p[-1], q0 = q[0], q1 = q[1];
    Wide p_free = limit_of(limits, 2) == 0, q_free = limit_of(limits, 3) == 0;
    Wide smooth = (2 * (p_curve + q_curve) < beta >> 2) &
                  (abs_16(p[-3] - p0) + abs_16(q[3] - q0) < beta >> 3) &
                  (abs_16(p0 - q0) < (5 * tc + 1) >> 1);
    Wide strong = first_line(smooth) & last_line(smooth) & filtered;
    if (has_any_bit(strong)) {
        filter_strongly(p, -1, q0, q1, 2 * tc & strong & p_free);
        filter_strongly(q, 1, p0, p1, 2 * tc & strong & q_free);
    }
    Wide delta = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4, side_limit = (beta + (beta >> 1)) >> 3;
    tc &= filtered & ~strong & (abs_16(delta) < 10 * tc);
    filter_weakly(p, -1, within(delta, tc & p_free), tc & p_free, p_activity < side_limit);
    filter_weakly(q, 1, -within(delta, tc & q_free), tc & q_free, q_activity < side_limit);
    return 1;
}

HELPER void filter_luma_columns(Plane edge, const EdgeLimits *limits, int deep) {
    Wide samples[8];
    uint8_t *first = sample_at(edge, -4, 0, deep);
    ptrdiff_t stride = edge.stride;
    for (int y = 0; y < 8; y++)
        samples[y] = load_split_lanes(first + y * stride, first + (y + 8) * stride, deep);
    transpose_halves(samples);
    if (!filter_luma_lines(samples, limits, deep ? edge.depth : 8)) return;
    transpose_halves(samples);
    __asm__("" : "+r"(first)); /* working the addresses out again is cheaper than keeping them */
    for (int y = 0; y < 8; y++)
        store_split_lanes(first + y * stride, first + (y + 8) * stride, samples[y], edge.depth, deep);
}

HELPER void filter_luma_rows(Plane edge, const EdgeLimits *limits, int deep) {
    Wide samples[8];
    for (int y = 0; y < 8; y++) samples[y] = load_lanes(row_of(edge, y - 4), deep);
    if (!filter_luma_lines(samples, limits, deep ? edge.depth : 8)) return;
    for (int y = 1; y < 7; y++) store_lanes(row_of(edge, y - 4), samples[y], edge.depth, deep);
}

/* `samples` runs from p1 to q1. */
HELPER void filter_chroma_lines(Wide samples[4], const EdgeLimits *limits, int depth) {
    Wide delta = (4 * (samples[2] - samples[1]) + samples[0] - samples[3] + 4) >> 3;
    delta = within(delta, limit_of(limits, 1) << (depth - 8));
    samples[1] += delta & (limit_of(limits, 2) == 0);
    samples[2] -= delta & (limit_of(limits, 3) == 0);
}

HELPER void filter_chroma_columns(Plane cb, Plane cr, const EdgeLimits *limits, int deep) {
    Wide samples[8];
    for (int y = 0; y < 8; y++)
        samples[y] = load_split_lanes(sample_at(cb, -4, y, deep), sample_at(cr, -4, y, deep), deep);
    transpose_halves(samples);
    filter_chroma_lines(samples + 2, limits, deep ? cb.depth : 8);
    Wide p0 = in_depth(samples[3], cb.depth), q0 = in_depth(samples[4], cb.depth);
    uint8_t pairs[2][32]; /* p0 and q0 of each line */
    store_32(pairs[0], deep ? zip_low_16(p0, q0) : p0 | (q0 << 8));
    store_32(pairs[1], zip_high_16(p0, q0));
    for (int y = 0; y < 8; y++) {
        const uint8_t *pair = deep ? pairs[y / 4] + y % 4 * 4 : pairs[0] + 2 * y;
        __builtin_memcpy(sample_at(cb, -1, y, deep), pair, 2 << deep);
        __builtin_memcpy(sample_at(cr, -1, y, deep), pair + 16, 2 << deep);
    }
}

HELPER void filter_chroma_rows(Plane cb, Plane cr, const EdgeLimits *limits, int deep) {
    Wide samples[4];
    for (int y = 0; y < 4; y++) samples[y] = load_split_lanes(row_of(cb, y - 2), row_of(cr, y - 2), deep);
    filter_chroma_lines(samples, limits, deep ? cb.depth : 8);
    for (int y = 1; y < 3; y++)
        store_split_lanes(row_of(cb, y - 2), row_of(cr, y - 2), samples[y], cb.depth, deep);
}

KERNEL void luma_columns(Plane edge, const EdgeLimits *limits) {
    FOR_DEPTH(edge, filter_luma_columns, edge, limits);
}

KERNEL void luma_rows(Plane edge, const EdgeLimits *limits) {
    FOR_DEPTH(edge, filter_luma_rows, edge, limits);
}

KERNEL void chroma_columns(Plane cb, Plane cr, const EdgeLimits *limits) {
    FOR_DEPTH(cb, filter_chroma_columns, cb, cr, limits);
}

KERNEL void chroma_rows(Plane cb, Plane cr, const EdgeLimits *limits) {
    FOR_DEPTH(cb, filter_chroma_rows, cb, cr, limits);
}

} // namespace hevc
