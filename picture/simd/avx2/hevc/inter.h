/* Interpolation and weighting. The twins are in inter.py.

   A block is cut into strips that are two halves of 8 samples wide. The halves lie side by side where they
   can. What is left of luma is cut into its upper and lower part, and what is left of Cb goes with Cr's. */
#pragma once
#include "bitskip/picture/hevc/types.h"
#include "bitskip/picture/simd/avx2/vectors.h"

#if BITSKIP_X86
#include "bitskip/picture/simd/avx2/hevc/lanes.h"

typedef struct {
    const uint8_t *source;
    uint8_t *target;
    int16_t *kept;
    ptrdiff_t source_gap, target_gap, kept_gap; /* from the low half to the high one, if they are apart */
    ptrdiff_t source_stride, target_stride;
    int rows, depth;
} Strip;

/* Constants, of which each combination gets its own code. */
typedef struct {
    int taps, deep, stage, apart;
} Variant;

typedef struct {
    __m256i pairs[4];
} Filter;

HELPER Filter filter_of(int fraction, int taps, int as_words) {
    __m128i all = taps == 8 ? load_8(LUMA_TAPS[fraction]) : load_4(CHROMA_TAPS[fraction]);
    __m256i wide = twice(_mm_cvtepi8_epi16(all));
    if (as_words)
        return (Filter){{_mm256_shuffle_epi32(wide, 0x00), _mm256_shuffle_epi32(wide, 0x55),
                         _mm256_shuffle_epi32(wide, 0xAA), _mm256_shuffle_epi32(wide, 0xFF)}};
    return (Filter){{_mm256_broadcastw_epi16(all), _mm256_broadcastw_epi16(_mm_srli_epi64(all, 16)),
                     _mm256_broadcastw_epi16(_mm_srli_epi64(all, 32)),
                     _mm256_broadcastw_epi16(_mm_srli_epi64(all, 48))}};
}

/* The next tree unit will likely move alike, and memory is slower than the filters. */
HELPER void fetch_ahead(const uint8_t *row, int deep) { _mm_prefetch(row + (96 << deep), _MM_HINT_T1); }

HELPER Words strip_row(const Strip *strip, const uint8_t *from, Variant v) {
    return v.apart ? load_split_lanes(from, from + strip->source_gap, v.deep) : load_lanes(from, v.deep);
}

/* 16 bytes from the start of each half. */
HELPER __m256i strip_bytes(const Strip *strip, const uint8_t *from, Variant v) {
    fetch_ahead(from, 0);
    return join(load_16(from), load_16(from + (v.apart ? strip->source_gap : 8)));
}

/* What a row's values must be lowered by before `emit`. Only the uni-predicted ones may saturate instead. */
HELPER Words lowered(Words values, Variant v) { return v.stage == UNI ? values : values - KEPT_OFFSET; }

HELPER void emit(Strip *strip, Words values, Variant v) {
    int16_t *kept = strip->kept, *kept_high = kept + strip->kept_gap;
    int depth = v.deep ? strip->depth : 8;
    if (v.stage == KEEP) {
        if (v.apart) store_halves(kept, kept_high, values, 8);
        else store_32(kept, (__m256i)values);
    } else {
        __m256i sum = (__m256i)values;
        fetch_ahead(strip->target, v.deep);
        if (v.stage == BI)
            sum = _mm256_adds_epi16(sum, v.apart ? (__m256i)load_halves(kept, kept_high) : load_32(kept));
        Words samples = (Words)_mm256_mulhrs_epi16(sum, (__m256i)every((v.stage == BI ? 1 : 2) << depth));
        if (v.stage == BI) samples += every(1 << (depth - 1)); /* the two offsets */
        if (v.apart)
            store_split_lanes(strip->target, strip->target + strip->target_gap, samples, depth, v.deep);
        else store_lanes(strip->target, samples, depth, v.deep);
    }
    strip->kept += KEPT_STRIDE, strip->target += strip->target_stride;
}

HELPER Words filter_across(const Strip *strip, const uint8_t *from, const Filter *filter, Variant v) {
    from -= (v.taps / 2 - 1) << v.deep;
    if (!v.deep) {
        const Words neighbours = (Words)twice(_mm_setr_epi8(0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8));
        __m256i row = strip_bytes(strip, from, v);
        Words sum = {0};
        UNROLLED for (int i = 0; i < v.taps / 2; i++) {
            __m256i pairs = _mm256_shuffle_epi8(row, (__m256i)(neighbours + every(0x202 * i)));
            sum += (Words)_mm256_maddubs_epi16(pairs, filter->pairs[i]);
        }
        return sum;
    }
    fetch_ahead(from, 1);
    __m256i sums[2] = {0}; /* of the even samples and of the odd ones */
    UNROLLED for (int i = 0; i < v.taps; i++) {
        __m256i products =
            _mm256_madd_epi16((__m256i)strip_row(strip, from + 2 * i, v), filter->pairs[i / 2]);
        sums[i & 1] = _mm256_add_epi32(sums[i & 1], products);
    }
    return (Words)_mm256_blend_epi16(_mm256_srav_epi32(sums[0], _mm256_set1_epi32(strip->depth - 8)),
                                     _mm256_sllv_epi32(sums[1], _mm256_set1_epi32(24 - strip->depth)), 0xAA);
}

/* pairs[y] has the bytes of rows y and y + 1 interleaved. */
HELPER void filter_bytes_down(Strip strip, int fraction, Variant v) {
    Filter filter = filter_of(fraction, v.taps, 0);
    const uint8_t *from = strip.source - (v.taps / 2 - 1) * strip.source_stride;
    __m256i pairs[7], row = strip_bytes(&strip, from, v);
    UNROLLED for (int y = 0; y < v.taps - 2; y++) {
        __m256i next = strip_bytes(&strip, from += strip.source_stride, v);
        pairs[y] = _mm256_unpacklo_epi8(row, next), row = next;
    }
    for (int y = 0; y < strip.rows; y++) {
        __m256i next = strip_bytes(&strip, from += strip.source_stride, v);
        pairs[v.taps - 2] = _mm256_unpacklo_epi8(row, next), row = next;
        Words sum = {0};
        UNROLLED for (int i = 0; i < v.taps / 2; i++) sum +=
            (Words)_mm256_maddubs_epi16(pairs[2 * i], filter.pairs[i]);
        UNROLLED for (int i = 0; i < v.taps - 2; i++) pairs[i] = pairs[i + 1];
        emit(&strip, lowered(sum, v), v);
    }
}

/* Down the samples or, given a horizontal filter, down its results. Taps sum to 64, so an offset carries. */
HELPER void filter_words_down(Strip strip, const Filter *across, int fraction, Variant v) {
    __m256i pairs[64 + 7][2], row = {0}, shift = _mm256_set1_epi32(across ? 6 : strip.depth - 8);
    const uint8_t *from = strip.source - (v.taps / 2 - 1) * strip.source_stride;
    ROLLED for (int y = 0; y < strip.rows + v.taps - 1; y++, from += strip.source_stride) {
        Words next = across ? lowered(filter_across(&strip, from, across, v), v) : strip_row(&strip, from, v);
        if (!across) fetch_ahead(from, 1);
        pairs[y][0] = _mm256_unpacklo_epi16(row, (__m256i)next);
        pairs[y][1] = _mm256_unpackhi_epi16(row, (__m256i)next);
        row = (__m256i)next;
    }
    Filter filter = filter_of(fraction, v.taps, 1);
    ROLLED for (int y = 0; y < strip.rows; y++) {
        __m256i sums[2] = {0};
        UNROLLED for (int i = 0; i < v.taps; i++) sums[i & 1] =
            _mm256_add_epi32(sums[i & 1], _mm256_madd_epi16(pairs[y + (i | 1)][i & 1], filter.pairs[i / 2]));
        Words values =
            (Words)_mm256_packs_epi32(_mm256_srav_epi32(sums[0], shift), _mm256_srav_epi32(sums[1], shift));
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
            emit(&strip, lowered(strip_row(&strip, from, v) * every(v.deep ? 16384 >> strip.depth : 64), v),
                 v);
        }
    }
}

HELPER Strip strip_at(Plane target, Plane source, int16_t *kept, int x, int rows, int deep) {
    return (Strip){.source = sample_at(source, x, 0, deep),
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
    ROLLED for (int i = 0; i < planes; i++) for (int x = 0; x < paired; x += 16)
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
    if (block->stage == KEEP) interpolate_block(targets, sources, *block, kept, (Variant){taps, deep, KEEP});
    else if (block->stage == UNI)
        interpolate_block(targets, sources, *block, kept, (Variant){taps, deep, UNI});
    else interpolate_block(targets, sources, *block, kept, (Variant){taps, deep, BI});
}

KERNEL void interpolate_luma_avx2(const Plane *targets, const Plane *sources, const Interpolation *block,
                                  int16_t *kept) {
    FOR_DEPTH(targets[0], interpolate_stage, targets, sources, block, kept, 8);
}

KERNEL void interpolate_chroma_avx2(const Plane *targets, const Plane *sources, const Interpolation *block,
                                    int16_t *kept) {
    FOR_DEPTH(targets[0], interpolate_stage, targets, sources, block, kept, 4);
}

HELPER void average_rows(Plane target, Plane first, Plane second, int width, int height, int deep) {
    int size = width << deep;
    for (int y = 0; y < height; y++) {
        uint8_t *to = row_of(target, y), *a = row_of(first, y), *b = row_of(second, y);
        fetch_ahead(to, deep), fetch_ahead(a, deep), fetch_ahead(b, deep);
        if (size <= 16) store_16(to, (deep ? _mm_avg_epu16 : _mm_avg_epu8)(load_16(a), load_16(b)));
        else
            ROLLED for (int x = 0; x < size; x += 32)
                store_32(to + x, (deep ? _mm256_avg_epu16 : _mm256_avg_epu8)(load_32(a + x), load_32(b + x)));
    }
}

KERNEL void average_avx2(Plane target, Plane first, Plane second, int width, int height) {
    FOR_DEPTH(target, average_rows, target, first, second, width, height);
}

HELPER void weigh_rows(Plane target, const int16_t *first, const int16_t *second, int width, int height,
                       Weighting weighting, int deep) {
    __m256i factors =
        _mm256_unpacklo_epi16((__m256i)every(weighting.factors[0]), (__m256i)every(weighting.factors[1]));
    __m256i rounding = _mm256_set1_epi32(weighting.rounding), shift = _mm256_set1_epi32(weighting.shift);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x += 16) {
            __m256i a = load_32(first + y * KEPT_STRIDE + x), b = load_32(second + y * KEPT_STRIDE + x);
            __m256i low = _mm256_add_epi32(_mm256_madd_epi16(_mm256_unpacklo_epi16(a, b), factors), rounding);
            __m256i high =
                _mm256_add_epi32(_mm256_madd_epi16(_mm256_unpackhi_epi16(a, b), factors), rounding);
            __m256i samples =
                _mm256_packs_epi32(_mm256_srav_epi32(low, shift), _mm256_srav_epi32(high, shift));
            store_lanes(sample_at(target, x, y, deep), (Words)samples, target.depth, deep);
        }
}

KERNEL void weigh_avx2(Plane target, const int16_t *first, const int16_t *second, int width, int height,
                       const Weighting *weighting) {
    FOR_DEPTH(target, weigh_rows, target, first, second, width, height, *weighting);
}
#endif
