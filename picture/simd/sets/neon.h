/* Vectors on 64-bit Arm. operations.h and sse.h say what each operation does. */
#pragma once
#include <arm_neon.h>

#include "bitskip/picture/simd/sets/lanes.h"

HELPER int8x16_t neon_pack_i8(int16x8_t a, int16x8_t b) { return vqmovn_high_s16(vqmovn_s16(a), b); }
HELPER uint8x16_t neon_pack_u8(int16x8_t a, int16x8_t b) { return vqmovun_high_s16(vqmovun_s16(a), b); }
HELPER int16x8_t neon_pack_i16(int32x4_t a, int32x4_t b) { return vqmovn_high_s32(vqmovn_s32(a), b); }
HELPER uint16x8_t neon_pack_u16(int32x4_t a, int32x4_t b) { return vqmovun_high_s32(vqmovun_s32(a), b); }
HELPER uint8x16_t neon_look_up(uint8x16_t table, uint8x16_t indices) {
    return vqtbl1q_u8(table, indices & 0x8f);
}
HELPER uint64x2_t neon_sad(uint8x16_t a, uint8x16_t b) {
    return vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vabdq_u8(a, b))));
}
HELPER I16 neon_with_sign_16(I16 a, I16 b) { return a * ((b < 0) - (b > 0)); }
HELPER I32 neon_with_sign_32(I32 a, I32 b) { return a * ((b < 0) - (b > 0)); }

HELPER int16x8_t neon_mul_high(int16x8_t a, int16x8_t b) {
    return vuzp2q_s16((int16x8_t)vmull_s16(vget_low_s16(a), vget_low_s16(b)),
                      (int16x8_t)vmull_high_s16(a, b));
}

HELPER int32x4_t neon_dot_i16(int16x8_t a, int16x8_t b) {
    return vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b));
}

HELPER int16x8_t neon_dot_u8_i8(I16 a, I16 b) {
    return vqaddq_s16((a & 255) * ((I16)((U16)b << 8) >> 8), shift_right_u16(a, 8) * (b >> 8));
}

#define ONE(name, x86, neon, Lanes)                                                                          \
    HELPER Vector name(Vector a) { return (Vector)neon((Lanes)a); }
#define TWO(name, x86, neon, Lanes)                                                                          \
    HELPER Vector name(Vector a, Vector b) { return (Vector)neon((Lanes)a, (Lanes)b); }
#include "bitskip/picture/simd/sets/operations.h"

HELPER Vector blend_8(Vector a, Vector b, Vector mask) { return (Vector)((I8)mask < 0 ? (I8)b : (I8)a); }
template <int MASK> HELPER Vector blend_16(Vector a, Vector b) {
    return (I16{1, 2, 4, 8, 16, 32, 64, 128} & (int16_t)MASK) != 0 ? b : a;
}
template <int MASK> HELPER Vector blend_32(Vector a, Vector b) {
    return (Vector)((I32{1, 2, 4, 8} & MASK) != 0 ? (I32)b : (I32)a);
}

template <int A, int B, int C, int D> HELPER Vector shuffle_32(Vector v) {
    I32 lanes = (I32)v;
    return vector_32(lanes[A], lanes[B], lanes[C], lanes[D]);
}

HELPER Vector even_32(Vector a, Vector b) { return (Vector)vuzp1q_s32((I32)a, (I32)b); }
HELPER Vector odd_32(Vector a, Vector b) { return (Vector)vuzp2q_s32((I32)a, (I32)b); }
template <int N> HELPER Vector spread_16(Vector v) {
    return (Vector)vcombine_s16(vdup_laneq_s16(v, N), vdup_laneq_s16(v, N + 4));
}

template <int N> HELPER Vector bytes_from(Vector low, Vector high) {
    return (Vector)vextq_u8((U8)low, (U8)high, N);
}
template <int N> HELPER Vector bytes_up(Vector v) { return bytes_from<16 - N>(Vector{}, v); }
template <int N> HELPER Vector bytes_down(Vector v) { return bytes_from<N>(v, Vector{}); }

HELPER Vector widen_low_i8(Vector v) { return (Vector)vmovl_s8(vget_low_s8((I8)v)); }
HELPER Vector widen_low_u8(Vector v) { return (Vector)vmovl_u8(vget_low_u8((U8)v)); }
HELPER Vector widen_low_u16(Vector v) { return (Vector)vmovl_u16(vget_low_u16((U16)v)); }

HELPER int top_bits_8(Vector v) {
    U8 bits = (U8)((I8)v >> 7) & (U8)vector_64(0x8040201008040201);
    return vaddv_u8(vget_low_u8(bits)) | vaddv_u8(vget_high_u8(bits)) << 8;
}
HELPER int top_bits_32(Vector v) { return vaddvq_s32(((I32)v >> 31) & I32{1, 2, 4, 8}); }
HELPER int top_bits_64(Vector v) { return vaddvq_s64(((I64)v >> 63) & I64{1, 2}); }
HELPER int has_any_bit(Vector v) { return vmaxvq_u32((U32)v) != 0; }

HELPER int least_u16(Vector v) { return vminvq_u16((U16)v); }
HELPER Vector to_floats(Vector v) { return (Vector)vcvtq_f32_s32((I32)v); }

template <int QUAD, int I> HELPER uint16x8_t add_distances(uint16x8_t sums, Vector row, Vector block) {
    U8 moved = (U8)bytes_from<I + 4 * (QUAD & 1)>(row, row);
    return vabal_u8(sums, vget_low_u8(moved), vdup_laneq_u8((U8)block, 4 * QUAD + I));
}

template <int QUAD> HELPER Vector sliding_sads(Vector row, Vector block) {
    uint16x8_t sums = add_distances<QUAD, 1>(add_distances<QUAD, 0>(U16{}, row, block), row, block);
    return (Vector)add_distances<QUAD, 3>(add_distances<QUAD, 2>(sums, row, block), row, block);
}
