/* YCbCr to RGB, sixteen pixels at a time. The plain twin is in picture/rgb.py. */
#pragma once
#include "bitskip/picture/rgb_conversion.h"
#include "bitskip/picture/simd/vectors.h"

/* Sixteen pixels in 32 bits each, in the order that unpacking and packing within lanes gives. */
struct Pixels {
    Wide low, high;
};

HELPER Pixels load_pixels(const uint8_t *row, int x, int is_deep) {
    Wide words = is_deep ? load_32(row + 2 * x) : widen_u8(load_16(row + x));
    Wide zero = Wide{};
    return Pixels{zip_low_16(words, zero), zip_high_16(words, zero)};
}

HELPER Wide load_halved(const uint8_t *row, int x, int is_deep) {
    return is_deep ? widen_u16(load_16(row + x)) : widen_u8_to_32(load_8(row + x / 2));
}

HELPER Wide scaled_plus(Wide samples, int multiplier, Wide sum) {
    return add_32(mul_32(samples, wide_32(multiplier)), sum);
}

HELPER void chroma_terms(Wide cb, Wide cr, RgbConversion c, Wide terms[3]) {
    terms[0] = scaled_plus(cr, c.red_cr, wide_32(c.red));
    terms[1] = scaled_plus(cb, c.green_cb, scaled_plus(cr, c.green_cr, wide_32(c.green)));
    terms[2] = scaled_plus(cb, c.blue_cb, wide_32(c.blue));
}

HELPER Wide picked(Wide bytes, Vector places) { return look_up_8(bytes, twice(places)); }

HELPER void store_interleaved(uint8_t *rgb, const Wide channels[3]) {
    Wide red_green = pack_u8(channels[0], channels[1]);
    Wide blue = pack_u8(channels[2], channels[2]);
    Wide first = picked(red_green, vector_8(0, 8, -1, 1, 9, -1, 2, 10, -1, 3, 11, -1, 4, 12, -1, 5)) |
                 picked(blue, vector_8(-1, -1, 0, -1, -1, 1, -1, -1, 2, -1, -1, 3, -1, -1, 4, -1));
    Wide rest = picked(red_green, vector_8(13, -1, 6, 14, -1, 7, 15, -1, -1, -1, -1, -1, -1, -1, -1, -1)) |
                picked(blue, vector_8(-1, 5, -1, -1, 6, -1, -1, 7, -1, -1, -1, -1, -1, -1, -1, -1));
    store_16(rgb, low_half(first));
    store_8(rgb + 16, low_half(rest));
    store_16(rgb + 24, high_half(first));
    store_8(rgb + 40, high_half(rest));
}

HELPER int rgb_pixels(const uint8_t *y, const uint8_t *u, const uint8_t *v, uint8_t *rgb, int width,
                      RgbConversion c, int is_deep, int is_halved) {
    int x = 0;
    for (; x + 16 <= width; x += 16) {
        Wide low[3], high[3], channels[3], zero = Wide{};
        if (is_halved) {
            chroma_terms(load_halved(u, x, is_deep), load_halved(v, x, is_deep), c, low);
            UNROLLED for (int i = 0; i < 3; i++) {
                high[i] = zip_high_32(low[i], low[i]);
                low[i] = zip_low_32(low[i], low[i]);
            }
        } else {
            Pixels cb = load_pixels(u, x, is_deep), cr = load_pixels(v, x, is_deep);
            chroma_terms(cb.low, cr.low, c, low);
            chroma_terms(cb.high, cr.high, c, high);
        }
        Pixels luma = load_pixels(y, x, is_deep);
        luma = Pixels{scaled_plus(luma.low, c.luma, zero), scaled_plus(luma.high, c.luma, zero)};
        UNROLLED for (int i = 0; i < 3; i++) {
            channels[i] = pack_i16(shift_right_i32(add_32(luma.low, low[i]), RGB_FRACTION_BITS),
                                   shift_right_i32(add_32(luma.high, high[i]), RGB_FRACTION_BITS));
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
