/* Vectors on x86, with SSE4.1. neon.h has the same operations. */
#pragma once
#include <immintrin.h>

#include "bitskip/picture/simd/sets/lanes.h"

#define X(v) ((__m128i)(v))
#define ONE(name, x86, neon, Lanes)                                                                          \
    HELPER Vector name(Vector a) { return (Vector)_mm_##x86(X(a)); }
#define TWO(name, x86, neon, Lanes)                                                                          \
    HELPER Vector name(Vector a, Vector b) { return (Vector)_mm_##x86(X(a), X(b)); }
#include "bitskip/picture/simd/sets/operations.h"

/* Lanes of `b` where the mask has their bit, or their byte's top bit; of `a` elsewhere. */
HELPER Vector blend_8(Vector a, Vector b, Vector mask) {
    return (Vector)_mm_blendv_epi8(X(a), X(b), X(mask));
}
template <int MASK> HELPER Vector blend_16(Vector a, Vector b) {
    return (Vector)_mm_blend_epi16(X(a), X(b), MASK);
}
template <int MASK> HELPER Vector blend_32(Vector a, Vector b) {
    return MASK == 0 ? a : MASK == 15 ? b : (Vector)_mm_blend_ps((__m128)a, (__m128)b, MASK);
}

template <int A, int B, int C, int D> HELPER Vector shuffle_32(Vector v) {
    return (Vector)_mm_shuffle_epi32(X(v), _MM_SHUFFLE(D, C, B, A));
}

/* Those lanes of `a`, then of `b`. */
HELPER Vector even_32(Vector a, Vector b) { return (Vector)_mm_shuffle_ps((__m128)a, (__m128)b, 0x88); }
HELPER Vector odd_32(Vector a, Vector b) { return (Vector)_mm_shuffle_ps((__m128)a, (__m128)b, 0xdd); }

/* Word N of each four, in all four. */
template <int N> HELPER Vector spread_16(Vector v) {
    return (Vector)_mm_shufflehi_epi16(_mm_shufflelo_epi16(X(v), 0x55 * N), 0x55 * N);
}

/* Sixteen bytes from the N-th on, of `low` followed by `high`. */
template <int N> HELPER Vector bytes_from(Vector low, Vector high) {
    return (Vector)_mm_alignr_epi8(X(high), X(low), N);
}
template <int N> HELPER Vector bytes_up(Vector v) { return (Vector)_mm_slli_si128(X(v), N); }
template <int N> HELPER Vector bytes_down(Vector v) { return (Vector)_mm_srli_si128(X(v), N); }

/* The lanes of the low 64 bits, each in twice its bits. */
HELPER Vector widen_low_i8(Vector v) { return (Vector)_mm_cvtepi8_epi16(X(v)); }
HELPER Vector widen_low_u8(Vector v) { return (Vector)_mm_cvtepu8_epi16(X(v)); }
HELPER Vector widen_low_u16(Vector v) { return (Vector)_mm_cvtepu16_epi32(X(v)); }

/* A bit for each lane. */
HELPER int top_bits_8(Vector v) { return _mm_movemask_epi8(X(v)); }
HELPER int top_bits_32(Vector v) { return _mm_movemask_ps((__m128)v); }
HELPER int top_bits_64(Vector v) { return _mm_movemask_pd((__m128d)v); }
HELPER int has_any_bit(Vector v) { return !_mm_testz_si128(X(v), X(v)); }

HELPER int least_u16(Vector v) { return (uint16_t)first_32((Vector)_mm_minpos_epu16(X(v))); }
HELPER Vector to_floats(Vector v) { return (Vector)_mm_cvtepi32_ps(X(v)); }

/* Word i is the SAD of the QUAD-th four bytes of `block`, and the four from i + 4 * (QUAD & 1) on of `row`.
 */
template <int QUAD> HELPER Vector sliding_sads(Vector row, Vector block) {
    return (Vector)_mm_mpsadbw_epu8(X(row), X(block), QUAD | (QUAD & 1) << 2);
}
#undef X
