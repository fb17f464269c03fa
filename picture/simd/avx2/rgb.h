/* YCbCr to RGB, sixteen pixels at a time. The plain twin is in picture/rgb.py. */
#pragma once
#include "bitskip/picture/simd/avx2/vectors.h"

enum { RGB_FRACTION_BITS = 20 };

typedef struct {
    int luma, red_cr, green_cb, green_cr, blue_cb; /* multipliers */
    int red, green, blue;                          /* what is added, rounding included */
    int is_deep, is_halved;                        /* 16-bit samples; one chroma sample for two across */
} RgbConversion;
typedef int (*RgbKernel)(const uint8_t *, const uint8_t *, const uint8_t *, uint8_t *, int, const RgbConversion *);

#if BITSKIP_X86
/* Sixteen pixels in 32 bits each, in the order that unpacking and packing within lanes gives. */
typedef struct {
    __m256i low, high;
} Pixels;

HELPER Pixels load_pixels(const uint8_t *row, int x, int is_deep) {
    __m256i words = is_deep ? load_32(row + 2 * x) : _mm256_cvtepu8_epi16(load_16(row + x));
    __m256i zero = _mm256_setzero_si256();
    return (Pixels){_mm256_unpacklo_epi16(words, zero), _mm256_unpackhi_epi16(words, zero)};
}

HELPER __m256i load_halved(const uint8_t *row, int x, int is_deep) {
    return is_deep ? _mm256_cvtepu16_epi32(load_16(row + x)) : _mm256_cvtepu8_epi32(load_8(row + x / 2));
}

HELPER __m256i scaled_plus(__m256i samples, int multiplier, __m256i sum) {
    return _mm256_add_epi32(_mm256_mullo_epi32(samples, _mm256_set1_epi32(multiplier)), sum);
}

HELPER void chroma_terms(__m256i cb, __m256i cr, RgbConversion c, __m256i terms[3]) {
    terms[0] = scaled_plus(cr, c.red_cr, _mm256_set1_epi32(c.red));
    terms[1] = scaled_plus(cb, c.green_cb, scaled_plus(cr, c.green_cr, _mm256_set1_epi32(c.green)));
    terms[2] = scaled_plus(cb, c.blue_cb, _mm256_set1_epi32(c.blue));
}

HELPER __m256i picked(__m256i bytes, __m128i places) { return _mm256_shuffle_epi8(bytes, twice(places)); }

HELPER void store_interleaved(uint8_t *rgb, const __m256i channels[3]) {
    __m256i red_green = _mm256_packus_epi16(channels[0], channels[1]);
    __m256i blue = _mm256_packus_epi16(channels[2], channels[2]);
    __m256i first = _mm256_or_si256(
        picked(red_green, _mm_setr_epi8(0, 8, -1, 1, 9, -1, 2, 10, -1, 3, 11, -1, 4, 12, -1, 5)),
        picked(blue, _mm_setr_epi8(-1, -1, 0, -1, -1, 1, -1, -1, 2, -1, -1, 3, -1, -1, 4, -1)));
    __m256i rest = _mm256_or_si256(
        picked(red_green, _mm_setr_epi8(13, -1, 6, 14, -1, 7, 15, -1, -1, -1, -1, -1, -1, -1, -1, -1)),
        picked(blue, _mm_setr_epi8(-1, 5, -1, -1, 6, -1, -1, 7, -1, -1, -1, -1, -1, -1, -1, -1)));
    store_16(rgb, low_half(first));
    store_8(rgb + 16, low_half(rest));
    store_16(rgb + 24, high_half(first));
    store_8(rgb + 40, high_half(rest));
}

HELPER int rgb_pixels(const uint8_t *y, const uint8_t *u, const uint8_t *v, uint8_t *rgb, int width,
                      RgbConversion c, int is_deep, int is_halved) {
    int x = 0;
    for (; x + 16 <= width; x += 16) {
        __m256i low[3], high[3], channels[3], zero = _mm256_setzero_si256();
        if (is_halved) {
            chroma_terms(load_halved(u, x, is_deep), load_halved(v, x, is_deep), c, low);
            UNROLLED for (int i = 0; i < 3; i++) {
                high[i] = _mm256_unpackhi_epi32(low[i], low[i]);
                low[i] = _mm256_unpacklo_epi32(low[i], low[i]);
            }
        } else {
            Pixels cb = load_pixels(u, x, is_deep), cr = load_pixels(v, x, is_deep);
            chroma_terms(cb.low, cr.low, c, low);
            chroma_terms(cb.high, cr.high, c, high);
        }
        Pixels luma = load_pixels(y, x, is_deep);
        luma = (Pixels){scaled_plus(luma.low, c.luma, zero), scaled_plus(luma.high, c.luma, zero)};
        UNROLLED for (int i = 0; i < 3; i++) {
            channels[i] = _mm256_packs_epi32(_mm256_srai_epi32(_mm256_add_epi32(luma.low, low[i]), RGB_FRACTION_BITS),
                                             _mm256_srai_epi32(_mm256_add_epi32(luma.high, high[i]), RGB_FRACTION_BITS));
        }
        store_interleaved(rgb + 3 * x, channels);
    }
    return x;
}

/* Returns how many pixels it has done. */
KERNEL int rgb_row(const uint8_t *y, const uint8_t *u, const uint8_t *v, uint8_t *rgb, int width,
                   const RgbConversion *c) {
    if (!c->is_deep && c->is_halved) return rgb_pixels(y, u, v, rgb, width, *c, 0, 1);
    return rgb_pixels(y, u, v, rgb, width, *c, c->is_deep, c->is_halved);
}
#endif
