/* What rgb.py and its SIMD kernel pass to each other. */
#pragma once
#include <stdint.h>

enum { RGB_FRACTION_BITS = 20 };

typedef struct {
    int luma, red_cr, green_cb, green_cr, blue_cb; /* multipliers */
    int red, green, blue;                          /* what is added, rounding included */
    int is_deep, is_halved;                        /* 16-bit samples; one chroma sample for two across */
} RgbConversion;
typedef int (*RgbKernel)(const uint8_t *, const uint8_t *, const uint8_t *, uint8_t *, int, const RgbConversion *);
