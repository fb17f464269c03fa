/* The deblocking filter at 9 and 10 bits. A vector holds an edge's 16 luma lines, or 8 of Cb and 8 of Cr. */
#pragma once
#include "bitskip/picture/simd/h264/edge_filter.h"
#include "bitskip/picture/simd/transpose.h"
#include "bitskip/picture/simd/words.h"

namespace h264 {

/* 8.7.2.4. The names are those of the p side: `p` is its sample at the edge, and `step` leads away. */
HELPER void filter_deep_side(Wide *p, int step, Wide q0, Wide q1, Wide filtered, Wide smooth) {
    Wide p0 = p[0], p1 = p[step], p2 = p[2 * step], p3 = p[3 * step], inner = p1 + p0 + q0;
    p[0] = either(smooth, (p2 + 2 * inner + q1 + 4) >> 3, either(filtered, (2 * p1 + p0 + q1 + 2) >> 2, p0));
    p[step] = either(smooth, (p2 + inner + 2) >> 2, p1);
    p[2 * step] = either(smooth, (2 * p3 + 3 * p2 + inner + 4) >> 3, p2);
}

/* 8.7.2.2 and 8.7.2.3, for the lines of luma, or for those of both chroma components. */
HELPER void filter_deep_lines(Wide *s, int is_luma, uint32_t bS, const Thresholds *thresholds, int depth) {
    const Wide quarters = is_luma ? wide_16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3)
                                  : wide_16(0, 0, 1, 1, 2, 2, 3, 3, 0, 0, 1, 1, 2, 2, 3, 3);
    const Wide low_byte = wide_16(-256); /* as a shuffle's index, it clears the high one */
    const Wide table = is_luma ? repeat_8(thresholds) : join(load_8(thresholds + 1), load_8(thresholds + 2));
    Wide strength = look_up_8(wide_32(bS), (quarters | low_byte));
#define LOOK_UP(index) (look_up_8(table, ((index) | low_byte)) << (depth - 8))
    Wide alpha = LOOK_UP(wide_16(offsetof(Thresholds, alpha))),
         beta = LOOK_UP(wide_16(offsetof(Thresholds, beta)));
    Wide tc0 = LOOK_UP(strength);
#undef LOOK_UP
    Wide p1 = s[P1], p0 = s[P0], q0 = s[Q0], q1 = s[Q1];
    Wide filtered =
        (strength > 0) & (distance(p0, q0) < alpha) & (distance(p1, p0) < beta) & (distance(q1, q0) < beta);
    Wide p_smooth = is_luma ? filtered & (distance(s[P2], p0) < beta) : wide_16(0);
    Wide q_smooth = is_luma ? filtered & (distance(s[Q2], q0) < beta) : wide_16(0);
    if (is_strong(bS)) {
        Wide small_step = distance(p0, q0) < (alpha >> 2) + 2;
        filter_deep_side(s + P0, -1, q0, q1, filtered, p_smooth & small_step);
        filter_deep_side(s + Q0, 1, p0, p1, filtered, q_smooth & small_step);
        return;
    }
    Wide tc = filtered & (is_luma ? tc0 - p_smooth - q_smooth : tc0 + 1); /* a mask is -1 */
    Wide delta = clipped(-tc, tc, (4 * (q0 - p0) + (p1 - q1) + 4) >> 3), middle = mean_u16(p0, q0);
    s[P0] = in_depth(p0 + delta, depth);
    s[Q0] = in_depth(q0 - delta, depth);
    s[P1] += p_smooth & clipped(-tc0, tc0, (s[P2] + middle - 2 * p1) >> 1);
    s[Q1] += q_smooth & clipped(-tc0, tc0, (s[Q2] + middle - 2 * q1) >> 1);
}

/* In these two, `low` has the first eight lines and `high` the others. */
HELPER void filter_deep_rows(Plane low, Plane high, int is_luma, uint32_t bS, const Thresholds *thresholds) {
    Wide s[8];
    UNROLLED for (int i = P3; i <= Q3; i++) s[i] = load_halves(row_of(low, i - Q0), row_of(high, i - Q0));
    filter_deep_lines(s, is_luma, bS, thresholds, low.depth);
    UNROLLED for (int i = P2; i <= Q2; i++)
        if (is_luma || i == P0 || i == Q0) store_halves(row_of(low, i - Q0), row_of(high, i - Q0), s[i], 8);
}

HELPER void filter_deep_columns(Plane low, Plane high, int is_luma, uint32_t bS,
                                const Thresholds *thresholds) {
    Wide s[8];
    UNROLLED for (int y = 0; y < 8; y++) s[y] = load_halves(word_at(low, -4, y), word_at(high, -4, y));
    transpose_halves(s);
    filter_deep_lines(s, is_luma, bS, thresholds, low.depth);
    transpose_halves(s);
    UNROLLED for (int y = 0; y < 8; y++) store_halves(word_at(low, -4, y), word_at(high, -4, y), s[y], 8);
}

KERNEL void deep_filter_horizontal_edge(Plane luma, Plane chroma, int edge, uint32_t bS,
                                        const Thresholds *thresholds) {
    filter_deep_rows(words_from(luma, 0, 4 * edge), words_from(luma, 8, 4 * edge), 1, bS, thresholds);
    chroma = words_from(chroma, 0, 2 * edge);
    if (!(edge & 1)) filter_deep_rows(chroma, cr_of(chroma), 0, bS, thresholds);
}

KERNEL void deep_filter_vertical_edge(Plane luma, Plane chroma, int edge, uint32_t bS,
                                      const Thresholds *thresholds) {
    filter_deep_columns(words_from(luma, 4 * edge, 0), words_from(luma, 4 * edge, 8), 1, bS, thresholds);
    chroma = words_from(chroma, 2 * edge, 0);
    if (!(edge & 1)) filter_deep_columns(chroma, cr_of(chroma), 0, bS, thresholds);
}

} // namespace h264
