/* Interpolation and weighting. The twins are in inter.py.

   A block is cut into strips that are two halves of 8 samples wide. The halves lie side by side where they
   can. What is left of luma is cut into its upper and lower part, and what is left of Cb goes with Cr's. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/hevc/lanes.h"
#include "bitskip/picture/simd/vectors.h"

namespace hevc {

struct Strip {
    const uint8_t *source;
    uint8_t *target;
    int16_t *kept;
    ptrdiff_t source_gap, target_gap, kept_gap; /* from the low half to the high one, if they are apart */
    ptrdiff_t source_stride, target_stride;
    int rows, depth;
};

/* Constants, of which each combination gets its own code. */
struct Variant {
    int taps, deep, stage, apart;
};

struct Filter {
    Wide pairs[4];
};

HELPER Filter filter_of(int fraction, int taps, int as_words) {
    Vector all = taps == 8 ? load_8(LUMA_TAPS[fraction]) : load_4(CHROMA_TAPS[fraction]);
    Wide wide = twice(widen_low_i8(all));
    if (as_words)
        return Filter{{shuffle_32<0, 0, 0, 0>(wide), shuffle_32<1, 1, 1, 1>(wide),
                       shuffle_32<2, 2, 2, 2>(wide), shuffle_32<3, 3, 3, 3>(wide)}};
    return Filter{{broadcast_16(all), broadcast_16(shift_right_u64(all, 16)),
                   broadcast_16(shift_right_u64(all, 32)), broadcast_16(shift_right_u64(all, 48))}};
}

/* The next tree unit will likely move alike, and memory is slower than the filters. */
HELPER void fetch_ahead(const uint8_t *row, int deep) { __builtin_prefetch(row + (96 << deep), 0, 2); }

HELPER Wide strip_row(const Strip *strip, const uint8_t *from, Variant v) {
    return v.apart ? load_split_lanes(from, from + strip->source_gap, v.deep) : load_lanes(from, v.deep);
}

/* 16 bytes from the start of each half. */
HELPER Wide strip_bytes(const Strip *strip, const uint8_t *from, Variant v) {
    fetch_ahead(from, 0);
    return join(load_16(from), load_16(from + (v.apart ? strip->source_gap : 8)));
}

/* What a row's values must be lowered by before `emit`. Only the uni-predicted ones may saturate instead. */
HELPER Wide lowered(Wide values, Variant v) {
    return v.stage == UNI ? values : values - wide_16(KEPT_OFFSET);
}

HELPER void emit(Strip *strip, Wide values, Variant v) {
    int16_t *kept = strip->kept, *kept_high = kept + strip->kept_gap;
    int depth = v.deep ? strip->depth : 8;
    if (v.stage == KEEP) {
        if (v.apart) store_halves(kept, kept_high, values, 8);
        else store_32(kept, values);
    } else {
        Wide sum = values;
        fetch_ahead(strip->target, v.deep);
        if (v.stage == BI) sum = add_sat_i16(sum, v.apart ? load_halves(kept, kept_high) : load_32(kept));
        Wide samples = mul_rounded_i16(sum, wide_16((v.stage == BI ? 1 : 2) << depth));
        if (v.stage == BI) samples += wide_16(1 << (depth - 1)); /* the two offsets */
        if (v.apart)
            store_split_lanes(strip->target, strip->target + strip->target_gap, samples, depth, v.deep);
        else store_lanes(strip->target, samples, depth, v.deep);
    }
    strip->kept += KEPT_STRIDE, strip->target += strip->target_stride;
}

HELPER Wide filter_across(const Strip *strip, const uint8_t *from, const Filter *filter, Variant v) {
    from -= (v.taps / 2 - 1) << v.deep;
    if (!v.deep) {
        const Wide neighbours = twice(vector_8(0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8));
        Wide row = strip_bytes(strip, from, v);
        Wide sum = {};
        UNROLLED for (int i = 0; i < v.taps / 2; i++) {
            Wide pairs = look_up_8(row, (neighbours + wide_16(0x202 * i)));
            sum += dot_u8_i8(pairs, filter->pairs[i]);
        }
        return sum;
    }
    fetch_ahead(from, 1);
    Wide sums[2] = {}; /* of the even samples and of the odd ones */
    UNROLLED for (int i = 0; i < v.taps; i++) {
        Wide products = dot_i16(strip_row(strip, from + 2 * i, v), filter->pairs[i / 2]);
        sums[i & 1] = add_32(sums[i & 1], products);
    }
    return blend_16<0b10101010>(shift_right_i32(sums[0], strip->depth - 8),
                                shift_left_32(sums[1], 24 - strip->depth));
}

/* pairs[y] has the bytes of rows y and y + 1 interleaved. */
HELPER void filter_bytes_down(Strip strip, int fraction, Variant v) {
    Filter filter = filter_of(fraction, v.taps, 0);
    const uint8_t *from = strip.source - (v.taps / 2 - 1) * strip.source_stride;
    Wide pairs[7], row = strip_bytes(&strip, from, v);
    UNROLLED for (int y = 0; y < v.taps - 2; y++) {
        Wide next = strip_bytes(&strip, from += strip.source_stride, v);
        pairs[y] = zip_low_8(row, next), row = next;
    }
    for (int y = 0; y < strip.rows; y++) {
        Wide next = strip_bytes(&strip, from += strip.source_stride, v);
        pairs[v.taps - 2] = zip_low_8(row, next), row = next;
        Wide sum = {};
        UNROLLED for (int i = 0; i < v.taps / 2; i++) sum += dot_u8_i8(pairs[2 * i], filter.pairs[i]);
        UNROLLED for (int i = 0; i < v.taps - 2; i++) pairs[i] = pairs[i + 1];
        emit(&strip, lowered(sum, v), v);
    }
}

/* Down the samples or, given a horizontal filter, down its results. Taps sum to 64, so an offset carries. */
HELPER void filter_words_down(Strip strip, const Filter *across, int fraction, Variant v) {
    Wide pairs[64 + 7][2], row = {};
    int shift = across ? 6 : strip.depth - 8;
    const uint8_t *from = strip.source - (v.taps / 2 - 1) * strip.source_stride;
    ROLLED for (int y = 0; y < strip.rows + v.taps - 1; y++, from += strip.source_stride) {
        Wide next = across ? lowered(filter_across(&strip, from, across, v), v) : strip_row(&strip, from, v);
        if (!across) fetch_ahead(from, 1);
        pairs[y][0] = zip_low_16(row, next);
        pairs[y][1] = zip_high_16(row, next);
        row = next;
    }
    Filter filter = filter_of(fraction, v.taps, 1);
    ROLLED for (int y = 0; y < strip.rows; y++) {
        Wide sums[2] = {};
        UNROLLED for (int i = 0; i < v.taps; i++)
            sums[i & 1] = add_32(sums[i & 1], dot_i16(pairs[y + (i | 1)][i & 1], filter.pairs[i / 2]));
        Wide values = pack_i16(shift_right_i32(sums[0], shift), shift_right_i32(sums[1], shift));
        emit(&strip, across ? values : lowered(values, v), v);
    }
}

HELPER void interpolate_strip(Strip strip, int fraction_x, int fraction_y, Variant v) {
    const uint8_t *from = strip.source;
    if (fraction_x) {
        Filter across = filter_of(fraction_x, v.taps, v.deep);
        if (fraction_y) filter_words_down(strip, &across, fraction_y, v);
        else
            for (int y = 0; y < strip.rows; y++, from += strip.source_stride)
                emit(&strip, lowered(filter_across(&strip, from, &across, v), v), v);
    } else if (fraction_y) {
        if (v.deep) filter_words_down(strip, NULL, fraction_y, v);
        else filter_bytes_down(strip, fraction_y, v);
    } else {
        for (int y = 0; y < strip.rows; y++, from += strip.source_stride) {
            fetch_ahead(from, v.deep);
            emit(&strip, lowered(strip_row(&strip, from, v) * wide_16(v.deep ? 16384 >> strip.depth : 64), v),
                 v);
        }
    }
}

HELPER Strip strip_at(Plane target, Plane source, int16_t *kept, int x, int rows, int deep) {
    return Strip{.source = sample_at(source, x, 0, deep),
                 .target = sample_at(target, x, 0, deep),
                 .kept = kept + x,
                 .source_stride = source.stride,
                 .target_stride = target.stride,
                 .rows = rows,
                 .depth = target.depth};
}

HELPER void interpolate_block(const Plane *targets, const Plane *sources, Interpolation block, int16_t *kept,
                              Variant v) {
    int planes = v.taps == 8 ? 1 : 2, paired = (block.width + 7) & ~15;
    ROLLED for (int i = 0; i < planes; i++)
        for (int x = 0; x < paired; x += 16)
            interpolate_strip(strip_at(targets[i], sources[i], kept + i * KEPT_CR, x, block.height, v.deep),
                              block.fraction_x, block.fraction_y, v);
    if (paired >= block.width) return;
    Strip rest = strip_at(targets[0], sources[0], kept, paired, block.height, v.deep);
    if (planes == 1) {
        rest.rows /= 2, rest.kept_gap = rest.rows * KEPT_STRIDE;
        rest.source_gap = rest.rows * rest.source_stride, rest.target_gap = rest.rows * rest.target_stride;
    } else {
        rest.source_gap = sources[1].samples - sources[0].samples, rest.kept_gap = KEPT_CR;
        rest.target_gap = targets[1].samples - targets[0].samples;
    }
    v.apart = 1;
    interpolate_strip(rest, block.fraction_x, block.fraction_y, v);
}

HELPER void interpolate_stage(const Plane *targets, const Plane *sources, const Interpolation *block,
                              int16_t *kept, int taps, int deep) {
    if (block->stage == KEEP) interpolate_block(targets, sources, *block, kept, Variant{taps, deep, KEEP});
    else if (block->stage == UNI) interpolate_block(targets, sources, *block, kept, Variant{taps, deep, UNI});
    else interpolate_block(targets, sources, *block, kept, Variant{taps, deep, BI});
}

KERNEL void interpolate_luma(const Plane *targets, const Plane *sources, const Interpolation *block,
                             int16_t *kept) {
    FOR_DEPTH(targets[0], interpolate_stage, targets, sources, block, kept, 8);
}

KERNEL void interpolate_chroma(const Plane *targets, const Plane *sources, const Interpolation *block,
                               int16_t *kept) {
    FOR_DEPTH(targets[0], interpolate_stage, targets, sources, block, kept, 4);
}

template <class Samples> HELPER Samples mean_of_samples(int deep, Samples a, Samples b) {
    return deep ? mean_u16(a, b) : mean_u8(a, b);
}

HELPER void average_rows(Plane target, Plane first, Plane second, int width, int height, int deep) {
    int size = width << deep;
    for (int y = 0; y < height; y++) {
        uint8_t *to = row_of(target, y), *a = row_of(first, y), *b = row_of(second, y);
        fetch_ahead(to, deep), fetch_ahead(a, deep), fetch_ahead(b, deep);
        if (size <= 16) store_16(to, mean_of_samples(deep, load_16(a), load_16(b)));
        else
            ROLLED for (int x = 0; x < size; x += 32)
                store_32(to + x, mean_of_samples(deep, load_32(a + x), load_32(b + x)));
    }
}

KERNEL void average(Plane target, Plane first, Plane second, int width, int height) {
    FOR_DEPTH(target, average_rows, target, first, second, width, height);
}

HELPER void weigh_rows(Plane target, const int16_t *first, const int16_t *second, int width, int height,
                       Weighting weighting, int deep) {
    Wide factors = zip_low_16(wide_16(weighting.factors[0]), wide_16(weighting.factors[1]));
    Wide rounding = wide_32(weighting.rounding);
    int shift = weighting.shift;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x += 16) {
            Wide a = load_32(first + y * KEPT_STRIDE + x), b = load_32(second + y * KEPT_STRIDE + x);
            Wide low = add_32(dot_i16(zip_low_16(a, b), factors), rounding);
            Wide high = add_32(dot_i16(zip_high_16(a, b), factors), rounding);
            Wide samples = pack_i16(shift_right_i32(low, shift), shift_right_i32(high, shift));
            store_lanes(sample_at(target, x, y, deep), samples, target.depth, deep);
        }
}

KERNEL void weigh(Plane target, const int16_t *first, const int16_t *second, int width, int height,
                  const Weighting *weighting) {
    FOR_DEPTH(target, weigh_rows, target, first, second, width, height, *weighting);
}

} // namespace hevc
