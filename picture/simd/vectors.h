/* Loads and stores, for every file of kernels. The number in their names counts bytes.

   Kernels are written over a Vector, of 128 bits, and a Wide, of two such halves. `sets/` makes these of SSE,
   NEON or AVX2. They are C++ only so that both types can have the same operators and names. */
#pragma once
#include <string.h>

#include "bitskip/picture/bits.h"
#include "bitskip/picture/plane.h"

#define UNROLLED _Pragma("GCC unroll 16")
#define ROLLED _Pragma("GCC unroll 1")

typedef int16_t unaligned_int16 __attribute__((aligned(1), may_alias));
typedef int32_t unaligned_int32 __attribute__((aligned(1), may_alias));
typedef int64_t unaligned_int64 __attribute__((aligned(1), may_alias));
typedef double unaligned_double __attribute__((aligned(1), may_alias));
typedef double Doubles __attribute__((vector_size(16)));

HELPER uint8_t *row_of(Plane plane, int y) { return plane.samples + (ptrdiff_t)y * plane.stride; }
HELPER Vector load_4(const void *from) { return from_32(*(const unaligned_int32 *)from); }
HELPER Vector load_8(const void *from) { return from_64(*(const unaligned_int64 *)from); }
HELPER Vector load_16(const void *from) { return *(const UnalignedVector *)from; }
HELPER void store_4(void *to, Vector bytes) { *(unaligned_int32 *)to = first_32(bytes); }
HELPER void store_8(void *to, Vector bytes) { *(unaligned_int64 *)to = ((I64)bytes)[0]; }
HELPER void store_16(void *to, Vector bytes) { *(UnalignedVector *)to = bytes; }
HELPER Wide repeat_8(const void *from) { return broadcast_64(load_8(from)); }

HELPER Vector load_8_pair(const void *low, const void *high) { return zip_low_64(load_8(low), load_8(high)); }

HELPER void store_8_pair(void *low, void *high, Vector bytes) {
    store_8(low, bytes);
    *(unaligned_double *)high = ((Doubles)bytes)[1];
}

/* The view of 8-bit samples from (x, y) on. */
HELPER Plane moved(Plane plane, int x, int y) {
    plane.samples = row_of(plane, y) + x;
    return plane;
}

HELPER Plane cr_of(Plane chroma) { return moved(chroma, chroma.to_cr, 0); } /* as in plane.pxd */

/* The view from four rows further down. Hiding the pointer from the compiler keeps it from working out
   every row's address beforehand and spilling them. */
HELPER Plane four_rows_down(Plane plane) {
    plane.samples = row_of(plane, 4);
    __asm__ volatile("" : "+r"(plane.samples));
    return plane;
}

/* 2, 4, 8 or 16 bytes. */
HELPER Vector load_row(const void *from, int width) {
    if (width == 2) return from_32(*(const unaligned_int16 *)from);
    return width == 16 ? load_16(from) : width == 8 ? load_8(from) : load_4(from);
}

HELPER void store_row(void *to, Vector bytes, int width) {
    if (width == 16) store_16(to, bytes);
    else if (width == 8) store_8(to, bytes);
    else if (width == 4) store_4(to, bytes);
    else *(unaligned_int16 *)to = first_32(bytes);
}

HELPER Wide byte_distance(Wide a, Wide b) { return sub_sat_u8(a, b) | sub_sat_u8(b, a); }

/* A 4x4 block of 8-bit samples, row by row. */
HELPER Vector load_4x4(Plane block) {
    return zip_low_64(zip_low_32(load_4(row_of(block, 0)), load_4(row_of(block, 1))),
                      zip_low_32(load_4(row_of(block, 2)), load_4(row_of(block, 3))));
}

HELPER void store_4x4(Plane block, Vector samples) {
    store_4(row_of(block, 0), samples);
    *(unaligned_int32 *)row_of(block, 1) = ((I32)samples)[1];
    *(unaligned_int32 *)row_of(block, 2) = ((I32)samples)[2];
    *(unaligned_int32 *)row_of(block, 3) = ((I32)samples)[3];
}

/* The sum of eight 32-bit lanes. */
HELPER int sum_lanes(Wide lanes) {
    Vector sum = add_32(low_half(lanes), high_half(lanes));
    sum = add_32(sum, zip_high_64(sum, sum));
    return first_32(add_32(sum, shift_right_u64(sum, 32)));
}
