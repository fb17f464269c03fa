/* Fractional sample interpolation and weighted prediction, two rows at a time. */
#pragma once
#include "bitskip/picture/h264/kernels.h"
#include "bitskip/picture/simd/h264/six_taps.h"

namespace h264 {

HELPER void put_rows(uint8_t *row, ptrdiff_t stride, Wide samples, int width, int average) {
    if (average) samples = mean_u8(samples, load_rows(row, stride, width));
    store_row(row, low_half(samples), width);
    store_row(row + stride, high_half(samples), width);
}

/* A luma sample is one of these, or the mean of two. */
enum { WHOLE = 1, ACROSS = 2, DOWN = 4, CENTRE = 8 };

HELPER void mix_luma(Plane target, Plane source, int height, int fraction, int width, int average,
                     int parts) {
    const ptrdiff_t stride = source.stride, right = (fraction & 3) == 3, below = fraction >= 12 ? stride : 0;
    const uint8_t *row = source.samples;
    Descent vertical;
    CentreDescent centre;
    if (parts & DOWN) vertical = start_vertical(row + right, stride, width);
    if (parts & CENTRE) centre = start_centre(row, stride);
    ROLLED for (; height > 0; height -= 2, row += 2 * stride, target = moved(target, 0, 2)) {
        Wide found[2];
        int count = 0;
        if (parts & WHOLE) found[count++] = load_rows(row + right + below, stride, width);
        if (parts == (ACROSS | CENTRE))
            found[count++] = to_samples(below ? centre.plus_1 : centre.own, 5, width);
        else if (parts & ACROSS) found[count++] = to_samples(taps_across(row + below, stride), 5, width);
        if (parts & DOWN) found[count++] = next_vertical(&vertical, row + right, stride, width);
        if (parts & CENTRE) found[count++] = next_centre(&centre, row, stride, width);
        put_rows(target.samples, target.stride, count == 2 ? mean_u8(found[0], found[1]) : found[0], width,
                 average);
    }
}

HELPER void copy_rows(Plane target, Plane source, int height, int width, int average) {
    ROLLED for (; height > 0; height -= 4, source = moved(source, 0, 4), target = moved(target, 0, 4))
        for (int y = 0; y < 4; y++) {
            Vector samples = load_row(row_of(source, y), width);
            if (average) samples = mean_u8(samples, load_row(row_of(target, y), width));
            store_row(row_of(target, y), samples, width);
        }
}

/* One function for each width, way of storing and set of parts, so that a block costs only one jump that is
   hard to predict. */
typedef void (*LumaKernel)(Plane target, Plane source, int height, int fraction);

#define LUMA_KERNEL(WIDTH, AVERAGE, PARTS)                                                                   \
    KERNEL void luma_##WIDTH##_##AVERAGE##_##PARTS(Plane target, Plane source, int height, int fraction) {   \
        if (PARTS == WHOLE) copy_rows(target, source, height, WIDTH, AVERAGE);                               \
        else mix_luma(target, source, height, fraction, WIDTH, AVERAGE, PARTS);                              \
    }
#define LUMA_KERNELS(W, A)                                                                                   \
    LUMA_KERNEL(W, A, 1)                                                                                     \
    LUMA_KERNEL(W, A, 2) LUMA_KERNEL(W, A, 3) LUMA_KERNEL(W, A, 4) LUMA_KERNEL(W, A, 5) LUMA_KERNEL(W, A, 6) \
        LUMA_KERNEL(W, A, 8) LUMA_KERNEL(W, A, 10) LUMA_KERNEL(W, A, 12)
#define BY_FRACTION(W, A)                                                                                    \
    {                                                                                                        \
        luma_##W##_##A##_1, luma_##W##_##A##_3, luma_##W##_##A##_2, luma_##W##_##A##_3, luma_##W##_##A##_5,  \
            luma_##W##_##A##_6, luma_##W##_##A##_10, luma_##W##_##A##_6, luma_##W##_##A##_4,                 \
            luma_##W##_##A##_12, luma_##W##_##A##_8, luma_##W##_##A##_12, luma_##W##_##A##_5,                \
            luma_##W##_##A##_6, luma_##W##_##A##_10, luma_##W##_##A##_6                                      \
    }

LUMA_KERNELS(4, 0)
LUMA_KERNELS(8, 0) LUMA_KERNELS(16, 0) LUMA_KERNELS(4, 1) LUMA_KERNELS(8, 1) LUMA_KERNELS(16, 1)

    KERNEL void interpolate_luma(Plane target, Plane source, int width, int height, int fraction,
                                 int average) {
    static const LumaKernel KERNELS[2][3][16] = {{BY_FRACTION(4, 0), BY_FRACTION(8, 0), BY_FRACTION(16, 0)},
                                                 {BY_FRACTION(4, 1), BY_FRACTION(8, 1), BY_FRACTION(16, 1)}};
    KERNELS[average != 0][width >> 3][fraction](target, source, height, fraction);
}

/* Cb is in the low half and Cr in the high one, each as 8 bytes of one row and 8 of the next. */
HELPER void put_chroma_rows(Plane target, Wide samples, int width, int average) {
    for (int component = 0; component < 2; component++, target = cr_of(target)) {
        Vector rows = component ? high_half(samples) : low_half(samples);
        uint8_t *upper = row_of(target, 0), *lower = row_of(target, 1);
        if (average) rows = mean_u8(rows, zip_low_64(load_row(upper, width), load_row(lower, width)));
        if (width == 8) {
            store_8_pair(upper, lower, rows);
        } else {
            store_row(upper, rows, width);
            store_row(lower, zip_high_64(rows, rows), width);
        }
    }
}

HELPER Wide chroma_pairs(Plane source, int y) {
    return neighbour_pairs(load_rows(row_of(source, y), source.to_cr, 16), 0);
}

HELPER void mix_chroma(Plane target, Plane source, int height, int fraction, int width, int average) {
    int x_frac = fraction & 7, y_frac = fraction >> 3;
    int across = 8 + 255 * x_frac; /* 8 - xFrac and xFrac, as bytes */
    Wide upper_weights = wide_16(across * (8 - y_frac));
    Wide lower_weights = wide_16(across * y_frac);
    Wide first = chroma_pairs(source, 0);
    ROLLED for (; height > 0; height -= 2, source = moved(source, 0, 2), target = moved(target, 0, 2)) {
        Wide second = chroma_pairs(source, 1), third = chroma_pairs(source, 2);
        Columns sums = {dot_u8_i8(first, upper_weights) + dot_u8_i8(second, lower_weights),
                        dot_u8_i8(second, upper_weights) + dot_u8_i8(third, lower_weights)};
        put_chroma_rows(target, to_samples(sums, 6, 16), width, average);
        first = third;
    }
}

HELPER void any_chroma(Plane target, Plane source, int width, int height, int fraction, int average) {
    if (width == 8 && fraction == 0) {
        copy_rows(target, source, height, 8, average);
        copy_rows(cr_of(target), cr_of(source), height, 8, average);
    } else if (width == 8) {
        mix_chroma(target, source, height, fraction, 8, average);
    } else if (width == 4) {
        mix_chroma(target, source, height, fraction, 4, average);
    } else {
        mix_chroma(target, source, height, fraction, 2, average);
    }
}

KERNEL void interpolate_chroma(Plane target, Plane source, int width, int height, int fraction, int average) {
    if (average) any_chroma(target, source, width, height, fraction, 1);
    else any_chroma(target, source, width, height, fraction, 0);
}

HELPER Wide weighted_widely(Wide pairs, Weight weight) {
    Wide weights = zip_low_16(wide_16(weight.first), wide_16(weight.second));
    Wide sums = add_32(dot_i16(pairs, weights), wide_32(1 << weight.shift >> 1));
    return shift_right_i32(sums, weight.shift);
}

/* The standard bounds the sum of two weights so that 16 bits suffice, but a stream may ignore that. */
HELPER Wide weighted(Wide a, Wide b, Weight weight) {
    Wide sum;
    if (__builtin_abs(weight.first + weight.second) <= 128) {
        sum = a * wide_16(weight.first) + b * wide_16(weight.second);
        if (weight.shift) sum = mul_rounded_i16(sum, wide_16(32768 >> weight.shift));
    } else {
        sum = pack_i16(weighted_widely(zip_low_16(a, b), weight), weighted_widely(zip_high_16(a, b), weight));
    }
    return add_sat_i16(sum, wide_16(weight.offset));
}

HELPER void weigh_rows(Plane target, Plane second, int width, int height, Weight weight) {
    const Wide zero = Wide{};
    ROLLED for (; height > 0; height -= 2, second = moved(second, 0, 2), target = moved(target, 0, 2)) {
        Wide a = load_rows(target.samples, target.stride, width);
        Wide b = load_rows(second.samples, second.stride, width);
        Wide left = weighted(zip_low_8(a, zero), zip_low_8(b, zero), weight);
        Wide right = weighted(zip_high_8(a, zero), zip_high_8(b, zero), weight);
        put_rows(target.samples, target.stride, pack_u8(left, width == 16 ? right : left), width, 0);
    }
}

KERNEL void weigh(Plane target, Plane second, int width, int height, const Weight *weight) {
    if (width == 16) weigh_rows(target, second, 16, height, *weight);
    else if (width == 8) weigh_rows(target, second, 8, height, *weight);
    else if (width == 4) weigh_rows(target, second, 4, height, *weight);
    else weigh_rows(target, second, 2, height, *weight);
}

HELPER void make_strip(const Plane *halves, Plane source, int x, int top, int bottom) {
    const ptrdiff_t stride = source.stride;
    const Plane across = halves[0], down = halves[1], middle = halves[2];
    Descent vertical = start_vertical(row_of(source, top) + x, stride, 16);
    CentreDescent centre = start_centre(row_of(source, top) + x, stride);
    ROLLED for (int y = top; y < bottom; y += 2) {
        const uint8_t *row = row_of(source, y) + x;
        put_rows(row_of(across, y) + x, across.stride, to_samples(centre.own, 5, 16), 16, 0);
        put_rows(row_of(down, y) + x, down.stride, next_vertical(&vertical, row, stride, 16), 16, 0);
        put_rows(row_of(middle, y) + x, middle.stride, next_centre(&centre, row, stride, 16), 16, 0);
    }
}

KERNEL void make_half_samples(const Plane *halves, Plane source, int width, int height) {
    enum { BAND = 16 }; /* rows that stay in the cache from one strip to the next */
    for (int top = 0; top < height; top += BAND)
        for (int x = 0; x < width; x += 16)
            make_strip(halves, source, x, top, top + BAND < height ? top + BAND : height);
}

} // namespace h264
