/* Fractional sample interpolation and weighted prediction at 9 and 10 bits, a row at a time. */
#pragma once
#include "bitskip/picture/simd/h264/interpolation.h"
#include "bitskip/picture/simd/words.h"

namespace h264 {

/* The filter's sums run from -10 to 42 times the largest sample. They fit a word with this taken off. */
static const int16_t BIAS = 16384;

HELPER Wide biased_taps(Plane source, int y, int dx, int dy) {
    Wide t[6];
    UNROLLED for (int i = 0; i < 6; i++) t[i] = load_words(source, (i - 2) * dx, y + (i - 2) * dy);
    return t[0] + t[5] - 5 * (t[1] + t[4]) + 20 * (t[2] + t[3]) - BIAS;
}

HELPER void filter_once_deeply(Plane target, Plane source, int height, int dx, int dy) {
    for (int y = 0; y < height; y++)
        store_some(row_of(target, y),
                   in_depth(((biased_taps(source, y, dx, dy) + 16) >> 5) + BIAS / 32, source.depth), 16);
}

HELPER Wide weigh_words(Wide a, Wide b, int is_high, int first, int second) {
    Wide pairs = is_high ? zip_high_16(a, b) : zip_low_16(a, b);
    return dot_i16(pairs, zip_low_16(wide_16(first), wide_16(second)));
}

HELPER Wide taps_of_rows(const Wide *r, int is_high) {
    Wide outer = add_32(weigh_words(r[0], r[1], is_high, 1, -5), weigh_words(r[4], r[5], is_high, -5, 1));
    Wide inner = add_32(weigh_words(r[2], r[3], is_high, 20, 20), wide_32(32 * BIAS + 512));
    return shift_right_i32(add_32(outer, inner), 10);
}

/* At most 16 rows. */
HELPER void filter_twice_deeply(Plane target, Plane source, int height) {
    Wide sums[21];
    for (int y = 0; y < height + 5; y++) sums[y] = biased_taps(source, y - 2, 1, 0);
    for (int y = 0; y < height; y++) {
        Wide row = pack_i16(taps_of_rows(sums + y, 0), taps_of_rows(sums + y, 1));
        store_some(row_of(target, y), in_depth(row, source.depth), 16);
    }
}

/* The block of 16 columns that lies (x, y) half samples from the source. */
KERNEL Plane deep_half_samples(Plane scratch, Plane source, int height, int x, int y) {
    source = words_from(source, x >> 1, y >> 1);
    if (x & y & 1) filter_twice_deeply(scratch, source, height);
    else if (x & 1) filter_once_deeply(scratch, source, height, 1, 0);
    else if (y & 1) filter_once_deeply(scratch, source, height, 0, 1);
    else return source;
    return scratch;
}

KERNEL void deep_interpolate_luma(Plane target, Plane source, int width, int height, int fraction,
                                  int average) {
    Wide buffers[2][16];
    int x_frac = fraction & 3, y_frac = fraction >> 2;
    int x0 = x_frac >> 1, y0 = y_frac >> 1, x1 = (x_frac + 1) >> 1, y1 = (y_frac + 1) >> 1;
    if (x_frac & y_frac & 1) x0 = 1, y0 = y_frac & 2, x1 = x_frac & 2, y1 = 1;
    Plane first = deep_half_samples(Plane{(uint8_t *)buffers[0], sizeof(Wide)}, source, height, x0, y0);
    Plane second = first;
    if ((x_frac | y_frac) & 1)
        second = deep_half_samples(Plane{(uint8_t *)buffers[1], sizeof(Wide)}, source, height, x1, y1);
    for (int y = 0; y < height; y++) {
        Wide row = mean_u16(load_words(first, 0, y), load_words(second, 0, y));
        store_some(row_of(target, y), average ? mean_u16(row, load_some(row_of(target, y), width)) : row,
                   width);
    }
}

/* Cb is in the low half and Cr in the high one. */
HELPER Wide mixed_across(Plane source, int y, int16_t x_frac) {
    const uint8_t *cb = row_of(source, y), *cr = row_of(cr_of(source), y);
    return wide_16(8 - x_frac) * load_halves(cb, cr) + x_frac * load_halves(cb + 2, cr + 2);
}

KERNEL void deep_interpolate_chroma(Plane target, Plane source, int width, int height, int fraction,
                                    int average) {
    const int16_t x_frac = fraction & 7, y_frac = fraction >> 3;
    Wide upper = mixed_across(source, 0, x_frac), lower;
    for (int y = 0; y < height; y++, upper = lower) {
        uint8_t *cb = row_of(target, y), *cr = row_of(cr_of(target), y);
        lower = mixed_across(source, y + 1, x_frac);
        Wide row = shift_right_u16(wide_16(8 - y_frac) * upper + y_frac * lower + 32, 6);
        if (average) row = mean_u16(row, join(load_row(cb, 2 * width), load_row(cr, 2 * width)));
        store_halves(cb, cr, row, width);
    }
}

KERNEL void deep_weigh(Plane target, Plane second, int width, int height, const Weight *weight) {
    const Weight own = *weight;
    for (int y = 0; y < height; y++) {
        Wide a = load_some(row_of(target, y), width), b = load_some(row_of(second, y), width);
        Wide row = pack_i16(weighted_widely(zip_low_16(a, b), own), weighted_widely(zip_high_16(a, b), own));
        row = add_sat_i16(row, wide_16(own.offset));
        store_some(row_of(target, y), in_depth(row, target.depth), width);
    }
}

KERNEL void deep_make_half_samples(const Plane *halves, Plane source, int width, int height) {
    for (int y = 0; y < height; y += 16)
        for (int x = 0; x < width; x += 16)
            for (int plane = 1; plane < 4; plane++)
                deep_half_samples(words_from(halves[plane - 1], x, y), words_from(source, x, y),
                                  height - y < 16 ? height - y : 16, plane & 1, plane >> 1);
}

} // namespace h264
