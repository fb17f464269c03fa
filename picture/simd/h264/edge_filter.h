/* The deblocking filter. An edge's 16 luma lines are in the low half of a vector, and its 8 lines of Cb and
   8 of Cr in the high half, so that one pass filters all three. */
#pragma once
#include "bitskip/picture/h264/kernels.h"
#include "bitskip/picture/simd/vectors.h"

namespace h264 {

/* Two bytes for each block, in rows 0, 2, 1, 3: not zero where two vectors are more than `near` apart. */
HELPER Wide far_apart(const Wide *a, const Wide *b, Wide near) {
    Wide differences = pack_i8(sub_sat_i16(a[0], b[0]), sub_sat_i16(a[1], b[1]));
    return sub_sat_u8(abs_8(differences), near);
}

/* `pictures` holds the macroblock's eight, then its neighbour's. `quadrants` indexes them by block. */
HELPER Wide blocks_alike(const Wide *own, const Wide *other, Wide pictures, Wide quadrants, Wide near) {
    const Wide own_quadrants = twice(vector_16(0, 0, 1, 1, 2, 2, 3, 3));
    const Wide zero = Wide{};
    const Wide both_bytes = wide_16(0x0101), in_order = wide_16(0x0400);
    Wide own_pictures = look_up_8(pictures, add_8(own_quadrants * both_bytes, in_order));
    Wide places = quadrants * both_bytes;
    Wide straight = look_up_8(pictures, add_8(places, in_order)) ^ own_pictures;
    Wide crossed = look_up_8(pictures, add_8(places, wide_16(4))) ^ own_pictures;
    straight |= far_apart(own, other, near) | far_apart(own + 2, other + 2, near);
    crossed |= far_apart(own, other + 2, near) | far_apart(own + 2, other, near);
    return (straight == zero) | (crossed == zero);
}

KERNEL uint32_t compare_motion(MotionField own, MotionField left, MotionField top, int y_limit) {
    const Wide near = wide_16(3 + 256 * (y_limit - 1));
    Wide vectors[4], beside[4], above[4]; /* two rows of blocks each, list by list */
    for (int i = 0; i < 4; i++) {
        vectors[i] = load_32(own.vectors + 16 * i);
        beside[i] = bytes_from<12>(load_32(left.vectors + 16 * i), vectors[i]);
        above[i] = middle_halves(i & 1 ? vectors[i - 1] : load_32(top.vectors + 16 * (i + 1)), vectors[i]);
    }
    Wide vertical = blocks_alike(vectors, beside, twice(load_8_pair(own.pictures, left.pictures)),
                                 twice(vector_16(9, 0, 0, 1, 11, 2, 2, 3)), near);
    Wide horizontal = blocks_alike(vectors, above, twice(load_8_pair(own.pictures, top.pictures)),
                                   wide_16(10, 10, 11, 11, 0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3), near);
    Wide alike = shuffle_64<0, 2, 1, 3>(pack_i8(vertical, horizontal));
    const Wide order = join(vector_8(0, 8, 4, 12, 1, 9, 5, 13, 2, 10, 6, 14, 3, 11, 7, 15),
                            vector_8(0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15));
    return ~top_bits_8(look_up_8(alike, order));
}

enum { P3, P2, P1, P0, Q0, Q1, Q2, Q3 }; /* the samples of a line */

struct Decisions {
    Wide alpha, clipping;
    Wide skipped, p_rough, q_rough; /* masks of lines; chroma and skipped lines count as rough */
};

HELPER Wide is_zero(Wide bytes) { return equal_8(bytes, Wide{}); }
HELPER Wide reaches(Wide distance, Wide limit) { return is_zero(sub_sat_u8(limit, distance)); }
HELPER Wide chroma_lines(void) { return wide_64(0, 0, -1, -1); }

HELPER Wide mean_rounded_down(Wide a, Wide b) { return sub_8(mean_u8(a, b), (a ^ b) & wide_8(1)); }

HELPER Decisions decide(const Wide *s, uint32_t bS, const Thresholds *thresholds) {
    const Wide component = wide_64(0, 0, 0, 0x0808080808080808);
    const Wide quarter =
        wide_64(0x0101010100000000, 0x0303030302020202, 0x0303020201010000, 0x0303020201010000);
    Wide table = blend_32<0b11000000>(blend_32<0b00110000>(repeat_8(thresholds), repeat_8(thresholds + 1)),
                                      repeat_8(thresholds + 2));
    Wide strength = look_up_8(wide_32(bS), quarter);
    Wide alpha = look_up_8(table, component | wide_8(offsetof(Thresholds, alpha)));
    Wide beta = look_up_8(table, component | wide_8(offsetof(Thresholds, beta)));
    Wide slope = max_u8(byte_distance(s[P1], s[P0]), byte_distance(s[Q1], s[Q0]));
    Wide room = min_u8(sub_sat_u8(alpha, byte_distance(s[P0], s[Q0])), sub_sat_u8(beta, slope));
    Wide skipped = is_zero(min_u8(room, strength)), plain = skipped | chroma_lines();
    return Decisions{alpha, look_up_8(table, component | strength), skipped,
                     plain | reaches(byte_distance(s[P2], s[P0]), beta),
                     plain | reaches(byte_distance(s[Q2], s[Q0]), beta)};
}

HELPER Wide pulled_towards(Wide own, Wide aim, Wide limit) {
    return min_u8(max_u8(aim, sub_sat_u8(own, limit)), add_sat_u8(own, limit));
}

HELPER Wide step_of(Wide q0_p0, Wide p1_q1) {
    Wide sum = dot_u8_i8(q0_p0, wide_16(0xfc04)) + dot_u8_i8(p1_q1, wide_16(0xff01));
    return mul_rounded_i16(sum, wide_16(4096));
}

HELPER void filter_normally(Wide *s, Decisions lines) {
    const Wide sign = wide_8(-128), most = join(vector_8(2), vector_8(3));
    Wide tc = add_8(add_8(lines.clipping, most), add_8(lines.p_rough, lines.q_rough));
    tc = ~lines.skipped & tc;
    Wide delta = pack_i8(step_of(zip_low_8(s[Q0], s[P0]), zip_low_8(s[P1], s[Q1])),
                         step_of(zip_high_8(s[Q0], s[P0]), zip_high_8(s[P1], s[Q1])));
    delta = max_i8(min_i8(delta, tc), sub_8(Wide{}, tc));
    Wide middle = mean_u8(s[P0], s[Q0]);
    s[P1] = pulled_towards(s[P1], mean_rounded_down(s[P2], middle), ~lines.p_rough & lines.clipping);
    s[Q1] = pulled_towards(s[Q1], mean_rounded_down(s[Q2], middle), ~lines.q_rough & lines.clipping);
    s[P0] = add_sat_i8(s[P0] ^ sign, delta) ^ sign;
    s[Q0] = sub_sat_i8(s[Q0] ^ sign, delta) ^ sign;
}

HELPER Wide luma_words(Wide samples) { return widen_u8(low_half(samples)); }

HELPER Wide rounded_luma(Wide sums, int shift) {
    Wide words = mul_rounded_i16(sums, wide_16(32768 >> shift));
    return shuffle_64<0, 2, 0, 0>(pack_u8(words, words));
}

/* `p` is the side's sample at the edge, and `step` leads away from the edge. */
HELPER void filter_side_strongly(Wide *p, int step, Wide q0, Wide q1, Wide skipped, Wide rough) {
    Wide p2 = luma_words(p[2 * step]), outer = p2 + luma_words(p[3 * step]);
    Wide inner = luma_words(p[step]) + luma_words(p[0]) + luma_words(q0);
    Wide four = inner + p2;
    Wide mild = blend_8(mean_u8(mean_rounded_down(p[0], q1), p[step]), p[0], skipped);
    p[0] = blend_8(rounded_luma(four + inner + luma_words(q1), 3), mild, rough);
    p[step] = blend_8(rounded_luma(four, 2), p[step], rough);
    p[2 * step] = blend_8(rounded_luma(outer + outer + four, 3), p[2 * step], rough);
}

HELPER void filter_strongly(Wide *s, Decisions lines) {
    Wide limit = add_8(shift_right_u16(lines.alpha, 2) & wide_8(63), wide_8(2));
    Wide steep = reaches(byte_distance(s[P0], s[Q0]), limit), p0 = s[P0], p1 = s[P1];
    filter_side_strongly(s + P0, -1, s[Q0], s[Q1], lines.skipped, lines.p_rough | steep);
    filter_side_strongly(s + Q0, 1, p0, p1, lines.skipped, lines.q_rough | steep);
}

HELPER int is_strong(uint32_t bS) { return bS & 4; }

HELPER void filter_rows(Plane luma, Plane chroma, int with_chroma, uint32_t bS,
                        const Thresholds *thresholds) {
    Wide s[8];
    UNROLLED for (int i = P3; i <= Q3; i++) {
        s[i] = twice(load_16(row_of(luma, i - Q0)));
        if (with_chroma && i >= P1 && i <= Q1)
            s[i] = blend_32<0b11000000>(blend_32<0b00110000>(s[i], repeat_8(row_of(chroma, i - Q0))),
                                        repeat_8(row_of(cr_of(chroma), i - Q0)));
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

HELPER Wide load_line(Plane luma, Plane chroma, int with_chroma, int y) {
    Wide line = repeat_8(row_of(luma, y) - 4);
    return with_chroma ? blend_32<0b11110000>(line, repeat_8(row_of(chroma, y) - 4)) : line;
}

HELPER void load_columns(Wide *s, Plane luma, Plane chroma, int with_chroma) {
    Wide twos[8], fours[8], eights[8];
    UNROLLED for (int i = 0; i < 4; i++) {
        for (int y = 0; y < 4; y += 2)
            twos[2 * i + y / 2] = zip_low_8(load_line(luma, chroma, with_chroma, y),
                                            load_line(luma, chroma, with_chroma, y + 1));
        luma = four_rows_down(luma);
        if (with_chroma) chroma = next_chroma_lines(chroma, i);
    }
    UNROLLED for (int i = 0; i < 4; i++) {
        fours[i] = zip_low_16(twos[2 * i], twos[2 * i + 1]);
        fours[i + 4] = zip_high_16(twos[2 * i], twos[2 * i + 1]);
    }
    UNROLLED for (int i = 0; i < 4; i++) {
        int to = 2 * (i & 2) + (i & 1);
        eights[to] = zip_low_32(fours[2 * i], fours[2 * i + 1]);
        eights[to + 2] = zip_high_32(fours[2 * i], fours[2 * i + 1]);
    }
    UNROLLED for (int i = 0; i < 8; i += 2) {
        s[i] = zip_low_64(eights[i], eights[i + 1]);
        s[i + 1] = zip_high_64(eights[i], eights[i + 1]);
    }
}

/* Four columns as lines of four bytes, four lines to a half. */
HELPER void to_lines(Wide *lines, const Wide *s) {
    Wide ab[2] = {zip_low_8(s[0], s[1]), zip_high_8(s[0], s[1])};
    Wide cd[2] = {zip_low_8(s[2], s[3]), zip_high_8(s[2], s[3])};
    for (int i = 0; i < 2; i++) {
        lines[2 * i] = zip_low_16(ab[i], cd[i]);
        lines[2 * i + 1] = zip_high_16(ab[i], cd[i]);
    }
}

HELPER void store_all_luma_columns(Plane luma, const Wide *s) {
    Wide p[4], q[4];
    to_lines(p, s + P3);
    to_lines(q, s + Q0);
    UNROLLED for (int i = 0; i < 4; i++, luma = four_rows_down(luma)) {
        store_8_pair(row_of(luma, 0) - 4, row_of(luma, 1) - 4, low_half(zip_low_32(p[i], q[i])));
        store_8_pair(row_of(luma, 2) - 4, row_of(luma, 3) - 4, low_half(zip_high_32(p[i], q[i])));
    }
}

HELPER void filter_columns(Plane luma, Plane chroma, int with_chroma, uint32_t bS,
                           const Thresholds *thresholds) {
    Wide s[8], middle[4];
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
    if (with_chroma)
        UNROLLED for (int i = 0; i < 4; chroma = next_chroma_lines(chroma, i++))
            store_4x4(moved(chroma, -2, 0), high_half(middle[i]));
}

KERNEL void filter_vertical_edge(Plane luma, Plane chroma, int edge, uint32_t bS,
                                 const Thresholds *thresholds) {
    if (edge & 1) filter_columns(moved(luma, 4 * edge, 0), chroma, 0, bS, thresholds);
    else filter_columns(moved(luma, 4 * edge, 0), moved(chroma, 2 * edge, 0), 1, bS, thresholds);
}

} // namespace h264
