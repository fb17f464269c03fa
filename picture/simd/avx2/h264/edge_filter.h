/* The deblocking filter. An edge's 16 luma lines are in the low half of a vector, and its 8 lines of Cb and
   8 of Cr in the high half, so that one pass filters all three. */
#pragma once
#include "bitskip/picture/h264/kernels.h"
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
/* Two bytes for each block, in rows 0, 2, 1, 3: not zero where two vectors are more than `near` apart. */
HELPER __m256i far_apart(const __m256i *a, const __m256i *b, __m256i near) {
    __m256i differences = _mm256_packs_epi16(_mm256_subs_epi16(a[0], b[0]), _mm256_subs_epi16(a[1], b[1]));
    return _mm256_subs_epu8(_mm256_abs_epi8(differences), near);
}

/* `pictures` holds the macroblock's eight, then its neighbour's. `quadrants` indexes them by block. */
HELPER __m256i blocks_alike(const __m256i *own, const __m256i *other, __m256i pictures, __m256i quadrants,
                            __m256i near) {
    const __m256i own_quadrants = twice(_mm_setr_epi16(0, 0, 1, 1, 2, 2, 3, 3));
    const __m256i zero = _mm256_setzero_si256();
    const __m256i both_bytes = _mm256_set1_epi16(0x0101), in_order = _mm256_set1_epi16(0x0400);
    __m256i own_pictures = _mm256_shuffle_epi8(
        pictures, _mm256_add_epi8(_mm256_mullo_epi16(own_quadrants, both_bytes), in_order));
    __m256i places = _mm256_mullo_epi16(quadrants, both_bytes);
    __m256i straight = _mm256_shuffle_epi8(pictures, _mm256_add_epi8(places, in_order)) ^ own_pictures;
    __m256i crossed =
        _mm256_shuffle_epi8(pictures, _mm256_add_epi8(places, _mm256_set1_epi16(4))) ^ own_pictures;
    straight |= far_apart(own, other, near) | far_apart(own + 2, other + 2, near);
    crossed |= far_apart(own, other + 2, near) | far_apart(own + 2, other, near);
    return _mm256_cmpeq_epi16(straight, zero) | _mm256_cmpeq_epi16(crossed, zero);
}

KERNEL uint32_t compare_motion(MotionField own, MotionField left, MotionField top, int y_limit) {
    const __m256i near = _mm256_set1_epi16(3 + 256 * (y_limit - 1));
    __m256i vectors[4], beside[4], above[4]; /* two rows of blocks each, list by list */
    for (int i = 0; i < 4; i++) {
        vectors[i] = load_32(own.vectors + 16 * i);
        beside[i] = _mm256_alignr_epi8(vectors[i], load_32(left.vectors + 16 * i), 12);
        above[i] = _mm256_permute2x128_si256(i & 1 ? vectors[i - 1] : load_32(top.vectors + 16 * (i + 1)),
                                             vectors[i], 0x21);
    }
    __m256i vertical = blocks_alike(vectors, beside, twice(load_8_pair(own.pictures, left.pictures)),
                                    twice(_mm_setr_epi16(9, 0, 0, 1, 11, 2, 2, 3)), near);
    __m256i horizontal = blocks_alike(vectors, above, twice(load_8_pair(own.pictures, top.pictures)),
                                      _mm256_setr_epi16(10, 10, 11, 11, 0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3),
                                      near);
    __m256i alike = _mm256_permute4x64_epi64(_mm256_packs_epi16(vertical, horizontal), 0xd8);
    const __m256i order = join(_mm_setr_epi8(0, 8, 4, 12, 1, 9, 5, 13, 2, 10, 6, 14, 3, 11, 7, 15),
                               _mm_setr_epi8(0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15));
    return ~_mm256_movemask_epi8(_mm256_shuffle_epi8(alike, order));
}

enum { P3, P2, P1, P0, Q0, Q1, Q2, Q3 }; /* the samples of a line */

typedef struct {
    __m256i alpha, clipping;
    __m256i skipped, p_rough, q_rough; /* masks of lines; chroma and skipped lines count as rough */
} Decisions;

HELPER __m256i is_zero(__m256i bytes) { return _mm256_cmpeq_epi8(bytes, _mm256_setzero_si256()); }
HELPER __m256i reaches(__m256i distance, __m256i limit) { return is_zero(_mm256_subs_epu8(limit, distance)); }
HELPER __m256i chroma_lines(void) { return _mm256_setr_epi64x(0, 0, -1, -1); }

HELPER __m256i mean_rounded_down(__m256i a, __m256i b) {
    return _mm256_sub_epi8(_mm256_avg_epu8(a, b), (a ^ b) & _mm256_set1_epi8(1));
}

HELPER Decisions decide(const __m256i *s, uint32_t bS, const Thresholds *thresholds) {
    const __m256i component = _mm256_setr_epi64x(0, 0, 0, 0x0808080808080808);
    const __m256i quarter =
        _mm256_setr_epi64x(0x0101010100000000, 0x0303030302020202, 0x0303020201010000, 0x0303020201010000);
    __m256i table =
        _mm256_blend_epi32(_mm256_blend_epi32(broadcast_8(thresholds), broadcast_8(thresholds + 1), 0x30),
                           broadcast_8(thresholds + 2), 0xc0);
    __m256i strength = _mm256_shuffle_epi8(_mm256_set1_epi32(bS), quarter);
    __m256i alpha = _mm256_shuffle_epi8(table, component | _mm256_set1_epi8(offsetof(Thresholds, alpha)));
    __m256i beta = _mm256_shuffle_epi8(table, component | _mm256_set1_epi8(offsetof(Thresholds, beta)));
    __m256i slope = _mm256_max_epu8(byte_distance(s[P1], s[P0]), byte_distance(s[Q1], s[Q0]));
    __m256i room =
        _mm256_min_epu8(_mm256_subs_epu8(alpha, byte_distance(s[P0], s[Q0])), _mm256_subs_epu8(beta, slope));
    __m256i skipped = is_zero(_mm256_min_epu8(room, strength)), plain = skipped | chroma_lines();
    return (Decisions){alpha, _mm256_shuffle_epi8(table, component | strength), skipped,
                       plain | reaches(byte_distance(s[P2], s[P0]), beta),
                       plain | reaches(byte_distance(s[Q2], s[Q0]), beta)};
}

HELPER __m256i pulled_towards(__m256i own, __m256i aim, __m256i limit) {
    return _mm256_min_epu8(_mm256_max_epu8(aim, _mm256_subs_epu8(own, limit)), _mm256_adds_epu8(own, limit));
}

HELPER __m256i step_of(__m256i q0_p0, __m256i p1_q1) {
    __m256i sum = _mm256_add_epi16(_mm256_maddubs_epi16(q0_p0, _mm256_set1_epi16((short)0xfc04)),
                                   _mm256_maddubs_epi16(p1_q1, _mm256_set1_epi16((short)0xff01)));
    return _mm256_mulhrs_epi16(sum, _mm256_set1_epi16(4096));
}

HELPER void filter_normally(__m256i *s, Decisions lines) {
    const __m256i sign = _mm256_set1_epi8(-128), most = join(_mm_set1_epi8(2), _mm_set1_epi8(3));
    __m256i tc =
        _mm256_add_epi8(_mm256_add_epi8(lines.clipping, most), _mm256_add_epi8(lines.p_rough, lines.q_rough));
    tc = _mm256_andnot_si256(lines.skipped, tc);
    __m256i delta =
        _mm256_packs_epi16(step_of(_mm256_unpacklo_epi8(s[Q0], s[P0]), _mm256_unpacklo_epi8(s[P1], s[Q1])),
                           step_of(_mm256_unpackhi_epi8(s[Q0], s[P0]), _mm256_unpackhi_epi8(s[P1], s[Q1])));
    delta = _mm256_max_epi8(_mm256_min_epi8(delta, tc), _mm256_sub_epi8(_mm256_setzero_si256(), tc));
    __m256i middle = _mm256_avg_epu8(s[P0], s[Q0]);
    s[P1] = pulled_towards(s[P1], mean_rounded_down(s[P2], middle),
                           _mm256_andnot_si256(lines.p_rough, lines.clipping));
    s[Q1] = pulled_towards(s[Q1], mean_rounded_down(s[Q2], middle),
                           _mm256_andnot_si256(lines.q_rough, lines.clipping));
    s[P0] = _mm256_adds_epi8(s[P0] ^ sign, delta) ^ sign;
    s[Q0] = _mm256_subs_epi8(s[Q0] ^ sign, delta) ^ sign;
}

HELPER __m256i luma_words(__m256i samples) { return _mm256_cvtepu8_epi16(low_half(samples)); }

HELPER __m256i rounded_luma(__m256i sums, int shift) {
    __m256i words = _mm256_mulhrs_epi16(sums, _mm256_set1_epi16(32768 >> shift));
    return _mm256_permute4x64_epi64(_mm256_packus_epi16(words, words), 0x08);
}

/* `p` is the side's sample at the edge, and `step` leads away from the edge. */
HELPER void filter_side_strongly(__m256i *p, int step, __m256i q0, __m256i q1, __m256i skipped,
                                 __m256i rough) {
    __m256i p2 = luma_words(p[2 * step]), outer = _mm256_add_epi16(p2, luma_words(p[3 * step]));
    __m256i inner = _mm256_add_epi16(_mm256_add_epi16(luma_words(p[step]), luma_words(p[0])), luma_words(q0));
    __m256i four = _mm256_add_epi16(inner, p2);
    __m256i mild = _mm256_blendv_epi8(_mm256_avg_epu8(mean_rounded_down(p[0], q1), p[step]), p[0], skipped);
    p[0] = _mm256_blendv_epi8(
        rounded_luma(_mm256_add_epi16(_mm256_add_epi16(four, inner), luma_words(q1)), 3), mild, rough);
    p[step] = _mm256_blendv_epi8(rounded_luma(four, 2), p[step], rough);
    p[2 * step] = _mm256_blendv_epi8(rounded_luma(_mm256_add_epi16(_mm256_add_epi16(outer, outer), four), 3),
                                     p[2 * step], rough);
}

HELPER void filter_strongly(__m256i *s, Decisions lines) {
    __m256i limit =
        _mm256_add_epi8(_mm256_srli_epi16(lines.alpha, 2) & _mm256_set1_epi8(63), _mm256_set1_epi8(2));
    __m256i steep = reaches(byte_distance(s[P0], s[Q0]), limit), p0 = s[P0], p1 = s[P1];
    filter_side_strongly(s + P0, -1, s[Q0], s[Q1], lines.skipped, lines.p_rough | steep);
    filter_side_strongly(s + Q0, 1, p0, p1, lines.skipped, lines.q_rough | steep);
}

HELPER int is_strong(uint32_t bS) { return bS & 4; }

HELPER void filter_rows(Plane luma, Plane chroma, int with_chroma, uint32_t bS,
                        const Thresholds *thresholds) {
    __m256i s[8];
    UNROLLED for (int i = P3; i <= Q3; i++) {
        s[i] = twice(load_16(row_of(luma, i - Q0)));
        if (with_chroma && i >= P1 && i <= Q1)
            s[i] = _mm256_blend_epi32(_mm256_blend_epi32(s[i], broadcast_8(row_of(chroma, i - Q0)), 0x30),
                                      broadcast_8(row_of(cr_of(chroma), i - Q0)), 0xc0);
    }
    Decisions lines = decide(s, bS, thresholds);
    if (with_chroma && is_strong(bS)) {
        filter_strongly(s, lines);
        store_16(row_of(luma, -3), low_half(s[P2]));
        store_16(row_of(luma, 2), low_half(s[Q2]));
    } else {
        filter_normally(s, lines);
    }
    UNROLLED for (int i = P1; i <= Q1; i++) {
        store_16(row_of(luma, i - Q0), low_half(s[i]));
        if (with_chroma && (i == P0 || i == Q0))
            store_8_pair(row_of(chroma, i - Q0), row_of(cr_of(chroma), i - Q0), high_half(s[i]));
    }
}

KERNEL void filter_horizontal_edge(Plane luma, Plane chroma, int edge, uint32_t bS,
                                   const Thresholds *thresholds) {
    if (edge & 1) filter_rows(moved(luma, 0, 4 * edge), chroma, 0, bS, thresholds);
    else filter_rows(moved(luma, 0, 4 * edge), moved(chroma, 0, 2 * edge), 1, bS, thresholds);
}

/* The next four lines of the high half, after the i-th four: Cb has two such groups, then Cr. */
HELPER Plane next_chroma_lines(Plane chroma, int i) {
    return four_rows_down(i == 1 ? moved(cr_of(chroma), 0, -8) : chroma);
}

HELPER __m256i load_line(Plane luma, Plane chroma, int with_chroma, int y) {
    __m256i line = broadcast_8(row_of(luma, y) - 4);
    return with_chroma ? _mm256_blend_epi32(line, broadcast_8(row_of(chroma, y) - 4), 0xf0) : line;
}

HELPER void load_columns(__m256i *s, Plane luma, Plane chroma, int with_chroma) {
    __m256i twos[8], fours[8], eights[8];
    UNROLLED for (int i = 0; i < 4; i++) {
        for (int y = 0; y < 4; y += 2)
            twos[2 * i + y / 2] = _mm256_unpacklo_epi8(load_line(luma, chroma, with_chroma, y),
                                                       load_line(luma, chroma, with_chroma, y + 1));
        luma = four_rows_down(luma);
        if (with_chroma) chroma = next_chroma_lines(chroma, i);
    }
    UNROLLED for (int i = 0; i < 4; i++) {
        fours[i] = _mm256_unpacklo_epi16(twos[2 * i], twos[2 * i + 1]);
        fours[i + 4] = _mm256_unpackhi_epi16(twos[2 * i], twos[2 * i + 1]);
    }
    UNROLLED for (int i = 0; i < 4; i++) {
        int to = 2 * (i & 2) + (i & 1);
        eights[to] = _mm256_unpacklo_epi32(fours[2 * i], fours[2 * i + 1]);
        eights[to + 2] = _mm256_unpackhi_epi32(fours[2 * i], fours[2 * i + 1]);
    }
    UNROLLED for (int i = 0; i < 8; i += 2) {
        s[i] = _mm256_unpacklo_epi64(eights[i], eights[i + 1]);
        s[i + 1] = _mm256_unpackhi_epi64(eights[i], eights[i + 1]);
    }
}

/* Four columns as lines of four bytes, four lines to a half. */
HELPER void to_lines(__m256i *lines, const __m256i *s) {
    __m256i ab[2] = {_mm256_unpacklo_epi8(s[0], s[1]), _mm256_unpackhi_epi8(s[0], s[1])};
    __m256i cd[2] = {_mm256_unpacklo_epi8(s[2], s[3]), _mm256_unpackhi_epi8(s[2], s[3])};
    for (int i = 0; i < 2; i++) {
        lines[2 * i] = _mm256_unpacklo_epi16(ab[i], cd[i]);
        lines[2 * i + 1] = _mm256_unpackhi_epi16(ab[i], cd[i]);
    }
}

HELPER void store_all_luma_columns(Plane luma, const __m256i *s) {
    __m256i p[4], q[4];
    to_lines(p, s + P3);
    to_lines(q, s + Q0);
    UNROLLED for (int i = 0; i < 4; i++, luma = four_rows_down(luma)) {
        store_8_pair(row_of(luma, 0) - 4, row_of(luma, 1) - 4, low_half(_mm256_unpacklo_epi32(p[i], q[i])));
        store_8_pair(row_of(luma, 2) - 4, row_of(luma, 3) - 4, low_half(_mm256_unpackhi_epi32(p[i], q[i])));
    }
}

HELPER void filter_columns(Plane luma, Plane chroma, int with_chroma, uint32_t bS,
                           const Thresholds *thresholds) {
    __m256i s[8], middle[4];
    load_columns(s, luma, chroma, with_chroma);
    Decisions lines = decide(s, bS, thresholds);
    if (with_chroma && is_strong(bS)) {
        filter_strongly(s, lines);
        store_all_luma_columns(luma, s);
        to_lines(middle, s + P1);
    } else {
        filter_normally(s, lines);
        to_lines(middle, s + P1);
        UNROLLED for (int i = 0; i < 4; i++, luma = four_rows_down(luma))
            store_4x4(moved(luma, -2, 0), low_half(middle[i]));
    }
    if (with_chroma) UNROLLED for (int i = 0; i < 4; chroma = next_chroma_lines(chroma, i++))
            store_4x4(moved(chroma, -2, 0), high_half(middle[i]));
}

KERNEL void filter_vertical_edge(Plane luma, Plane chroma, int edge, uint32_t bS,
                                 const Thresholds *thresholds) {
    if (edge & 1) filter_columns(moved(luma, 4 * edge, 0), chroma, 0, bS, thresholds);
    else filter_columns(moved(luma, 4 * edge, 0), moved(chroma, 2 * edge, 0), 1, bS, thresholds);
}
#endif
