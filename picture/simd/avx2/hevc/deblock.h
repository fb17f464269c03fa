/* The edge filters. The twins are in deblock.py. A vector holds one sample of each of 16 lines. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
#include "bitskip/picture/simd/avx2/hevc/transpose.h"

/* With the compiler's operators the filters read like their twins. A comparison gives 0 or -1. */
typedef int16_t Lines __attribute__((vector_size(32)));

HELPER Lines magnitude(Lines a) { return (Lines)_mm256_abs_epi16((__m256i)a); }
HELPER Lines within(Lines a, Lines limit) {
    return (Lines)_mm256_max_epi16(_mm256_min_epi16((__m256i)a, (__m256i)limit), (__m256i)-limit);
}
HELPER int any(Lines a) { return !_mm256_testz_si256((__m256i)a, (__m256i)a); }
HELPER Lines first_line(Lines a) {
    return (Lines)_mm256_shufflehi_epi16(_mm256_shufflelo_epi16((__m256i)a, 0x00), 0x00);
}
HELPER Lines last_line(Lines a) {
    return (Lines)_mm256_shufflehi_epi16(_mm256_shufflelo_epi16((__m256i)a, 0xFF), 0xFF);
}
HELPER Lines load_lines(const uint8_t *from) { return (Lines)_mm256_cvtepu8_epi16(load_16(from)); }
HELPER void store_lines(uint8_t *to, Lines a) {
    store_16(to, _mm_packus_epi16(low_half((__m256i)a), high_half((__m256i)a)));
}

/* Byte `field` of the limits of each line's edge. */
HELPER Lines limit_of(const EdgeLimits *limits, Lines edges, int field) {
    __m256i all = twice(load_16(limits));
    return (Lines)_mm256_shuffle_epi8(all, (__m256i)(4 * edges + (int16_t)(field | 0x8000)));
}

/* The samples of a side are side[0], side[away] and so on. */
HELPER void filter_strongly_avx2(Lines *side, int away, Lines near, Lines far, Lines limit) {
    Lines s0 = side[0], s1 = side[away], s2 = side[2 * away], s3 = side[3 * away], inner = s1 + s0 + near + 2;
    side[0] += within(((s2 + 2 * inner + far) >> 3) - s0, limit);
    side[away] += within(((s2 + inner) >> 2) - s1, limit);
    side[2 * away] += within(((2 * (s3 + s2) + s2 + inner + 2) >> 3) - s2, limit);
}

HELPER void filter_weakly_avx2(Lines *side, int away, Lines delta, Lines tc, Lines two_samples) {
    side[away] +=
        within((((side[2 * away] + side[0] + 1) >> 1) - side[away] + delta) >> 1, tc >> 1) & two_samples;
    side[0] += delta;
}

/* Two edges; `samples` runs from p3 to q3. Returns 0 if nothing changed. */
HELPER int filter_luma_lines(Lines samples[8], const EdgeLimits *limits) {
    const Lines edges = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
    Lines *p = samples + 3, *q = samples + 4, beta = limit_of(limits, edges, 0),
          tc = limit_of(limits, edges, 1);
    Lines p_curve = magnitude(p[0] - 2 * p[-1] + p[-2]), q_curve = magnitude(q[0] - 2 * q[1] + q[2]);
    Lines p_activity = first_line(p_curve) + last_line(p_curve),
          q_activity = first_line(q_curve) + last_line(q_curve);
    Lines filtered = (p_activity + q_activity < beta) & (tc > 0);
    if (!any(filtered)) return 0;

    Lines p0 = p[0], p1 = p[-1], q0 = q[0], q1 = q[1];
    Lines p_free = limit_of(limits, edges, 2) == 0, q_free = limit_of(limits, edges, 3) == 0;
    Lines smooth = (2 * (p_curve + q_curve) < beta >> 2) &
                   (magnitude(p[-3] - p0) + magnitude(q[3] - q0) < beta >> 3) &
                   (magnitude(p0 - q0) < (5 * tc + 1) >> 1);
    Lines strong = first_line(smooth) & last_line(smooth) & filtered;
    if (any(strong)) {
        filter_strongly_avx2(p, -1, q0, q1, 2 * tc & strong & p_free);
        filter_strongly_avx2(q, 1, p0, p1, 2 * tc & strong & q_free);
    }
    Lines delta = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4, side_limit = (beta + (beta >> 1)) >> 3;
    tc &= filtered & ~strong & (magnitude(delta) < 10 * tc);
    filter_weakly_avx2(p, -1, within(delta, tc & p_free), tc & p_free, p_activity < side_limit);
    filter_weakly_avx2(q, 1, -within(delta, tc & q_free), tc & q_free, q_activity < side_limit);
    return 1;
}

KERNEL void luma_columns_avx2(Plane first, const EdgeLimits *limits, int count) {
    for (int i = 0; i < count; i += 2) {
        if (!(limits[i].tc | limits[i + 1].tc)) continue;
        Lines samples[8];
        for (int y = 0; y < 8; y++) samples[y] = load_lines(row_of(first, y) + 8 * i - 4);
        transpose_halves((__m256i *)samples);
        if (!filter_luma_lines(samples, limits + i)) continue;
        transpose_halves((__m256i *)samples);
        for (int y = 0; y < 8; y++) store_lines(row_of(first, y) + 8 * i - 4, samples[y]);
    }
}

KERNEL void luma_rows_avx2(Plane first, const EdgeLimits *limits, int count) {
    for (int i = 0; i < count; i += 2) {
        if (!(limits[i].tc | limits[i + 1].tc)) continue;
        Lines samples[8];
        for (int y = 0; y < 8; y++) samples[y] = load_lines(row_of(first, y - 4) + 8 * i);
        if (!filter_luma_lines(samples, limits + i)) continue;
        for (int y = 1; y < 7; y++) store_lines(row_of(first, y - 4) + 8 * i, samples[y]);
    }
}

HELPER int any_of_four(const EdgeLimits *limits) {
    return limits[0].tc | limits[1].tc | limits[2].tc | limits[3].tc;
}

/* Four edges. */
HELPER void filter_chroma_lines(Lines p1, Lines *p0, Lines *q0, Lines q1, const EdgeLimits *limits) {
    const Lines edges = {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3};
    Lines delta = within((4 * (*q0 - *p0) + p1 - q1 + 4) >> 3, limit_of(limits, edges, 1));
    *p0 += delta & (limit_of(limits, edges, 2) == 0);
    *q0 -= delta & (limit_of(limits, edges, 3) == 0);
}

/* A row is four stretches of 8 samples that each start at p1. Word y of each stretch is taken from row y. */
KERNEL void chroma_columns_avx2(Plane first, const EdgeLimits *limits, int count) {
    typedef uint64_t Stretches __attribute__((vector_size(32)));
    for (int i = 0; i < count; i += 4) {
        if (!any_of_four(limits + i)) continue;
        Stretches rows[4], p = {0}, q = {0};
        for (int y = 0; y < 4; y++) {
            rows[y] = (Stretches)load_32(row_of(first, y) + 8 * i - 2);
            p |= (rows[y] & 0xFFFF) << 16 * y;
            q |= (rows[y] >> 16 & 0xFFFF) << 16 * y;
        }
        Lines p0 = (Lines)p >> 8 & 255, q0 = (Lines)q & 255;
        filter_chroma_lines((Lines)p & 255, &p0, &q0, (Lines)q >> 8 & 255, limits + i);
        __m256i clipped = _mm256_packus_epi16((__m256i)p0, (__m256i)q0);
        Stretches pairs = (Stretches)_mm256_unpacklo_epi8(clipped, _mm256_srli_si256(clipped, 8));
        for (int y = 0; y < 4; y++)
            store_32(row_of(first, y) + 8 * i - 2,
                     (__m256i)((rows[y] & ~0xFFFF00ull) | (pairs >> 16 * y & 0xFFFF) << 8));
    }
}

KERNEL void chroma_rows_avx2(Plane first, const EdgeLimits *limits, int count) {
    for (int i = 0; i < count; i += 4) {
        if (!any_of_four(limits + i)) continue;
        uint8_t *q = first.samples + 4 * i, *p = q - first.stride;
        Lines p0 = load_lines(p), q0 = load_lines(q);
        filter_chroma_lines(load_lines(p - first.stride), &p0, &q0, load_lines(q + first.stride), limits + i);
        store_lines(p, p0);
        store_lines(q, q0);
    }
}
#endif
