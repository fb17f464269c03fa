/* What every file of SIMD kernels starts from. Kernels are compiled for AVX2 one by one, so the rest of a
   module runs on any processor. Each file puts its kernels under `#if BITSKIP_X86`. */
#pragma once
#include "bitskip/picture/cpu.h"
#include "bitskip/picture/plane.h"

#if BITSKIP_X86
#include <immintrin.h>
#include <stddef.h>

#define AVX2_TARGET target("avx2,bmi,bmi2,lzcnt,popcnt")
#define KERNEL static __attribute__((AVX2_TARGET))
#define HELPER static inline __attribute__((AVX2_TARGET, always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#define ROLLED _Pragma("GCC unroll 1")

typedef int16_t unaligned_int16 __attribute__((aligned(1), may_alias));
typedef int32_t unaligned_int32 __attribute__((aligned(1), may_alias));
typedef double unaligned_double __attribute__((aligned(1), may_alias));

HELPER uint8_t *row_of(Plane plane, int y) { return plane.samples + (ptrdiff_t)y * plane.stride; }
HELPER __m128i load_4(const void *from) { return _mm_cvtsi32_si128(*(const unaligned_int32 *)from); }
HELPER __m128i load_8(const void *from) { return _mm_loadl_epi64((const __m128i *)from); }
HELPER __m128i load_16(const void *from) { return _mm_loadu_si128((const __m128i *)from); }
HELPER __m256i load_32(const void *from) { return _mm256_loadu_si256((const __m256i *)from); }
HELPER void store_4(void *to, __m128i bytes) { *(unaligned_int32 *)to = _mm_cvtsi128_si32(bytes); }
HELPER void store_8(void *to, __m128i bytes) { _mm_storel_epi64((__m128i *)to, bytes); }
HELPER void store_16(void *to, __m128i bytes) { _mm_storeu_si128((__m128i *)to, bytes); }
HELPER void store_32(void *to, __m256i bytes) { _mm256_storeu_si256((__m256i *)to, bytes); }
HELPER __m128i low_half(__m256i v) { return _mm256_castsi256_si128(v); }
HELPER __m128i high_half(__m256i v) { return _mm256_extracti128_si256(v, 1); }
HELPER __m256i join(__m128i low, __m128i high) { return _mm256_set_m128i(high, low); }
HELPER __m256i twice(__m128i half) { return _mm256_broadcastsi128_si256(half); }
HELPER __m256i broadcast_8(const void *from) { return _mm256_broadcastq_epi64(load_8(from)); }
HELPER __m128i load_8_pair(const void *low, const void *high) {
    return _mm_unpacklo_epi64(load_8(low), load_8(high));
}

HELPER void store_8_pair(void *low, void *high, __m128i bytes) {
    store_8(low, bytes);
    *(unaligned_double *)high = ((__m128d)bytes)[1];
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
HELPER __m128i load_row(const void *from, int width) {
    if (width == 2) return _mm_cvtsi32_si128(*(const unaligned_int16 *)from);
    return width == 16 ? load_16(from) : width == 8 ? load_8(from) : load_4(from);
}

HELPER void store_row(void *to, __m128i bytes, int width) {
    if (width == 16) store_16(to, bytes);
    else if (width == 8) store_8(to, bytes);
    else if (width == 4) store_4(to, bytes);
    else *(unaligned_int16 *)to = _mm_cvtsi128_si32(bytes);
}

HELPER __m256i byte_distance(__m256i a, __m256i b) {
    return _mm256_or_si256(_mm256_subs_epu8(a, b), _mm256_subs_epu8(b, a));
}

/* A 4x4 block of 8-bit samples, row by row. */
HELPER __m128i load_4x4(Plane block) {
    return _mm_unpacklo_epi64(_mm_unpacklo_epi32(load_4(row_of(block, 0)), load_4(row_of(block, 1))),
                              _mm_unpacklo_epi32(load_4(row_of(block, 2)), load_4(row_of(block, 3))));
}

HELPER void store_4x4(Plane block, __m128i samples) {
    store_4(row_of(block, 0), samples);
    *(unaligned_int32 *)row_of(block, 1) = _mm_extract_epi32(samples, 1);
    *(unaligned_int32 *)row_of(block, 2) = _mm_extract_epi32(samples, 2);
    *(unaligned_int32 *)row_of(block, 3) = _mm_extract_epi32(samples, 3);
}

/* The sum of eight 32-bit lanes. */
HELPER int sum_lanes(__m256i lanes) {
    __m128i sum = _mm_add_epi32(low_half(lanes), high_half(lanes));
    sum = _mm_add_epi32(sum, _mm_unpackhi_epi64(sum, sum));
    return _mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_srli_epi64(sum, 32)));
}

/* Names a kernel where there is one, so that the Python code that installs it compiles everywhere. */
#define IF_X86(kernel) kernel
#else
#define IF_X86(kernel) NULL
#endif
