/* A Wide as one AVX2 register. halves.h says what each operation does. */
#pragma once
#include "bitskip/picture/simd/sets/sse.h"

typedef int16_t Wide __attribute__((vector_size(32)));
FROM_LANES(wide_8, Wide, int8_t, 32)
FROM_LANES(wide_16, Wide, int16_t, 32)
FROM_LANES(wide_32, Wide, int32_t, 32)
FROM_LANES(wide_64, Wide, int64_t, 32)

#define X(v) ((__m128i)(v))
#define Y(v) ((__m256i)(v))
#define ONE(name, x86, neon, Lanes)                                                                          \
    HELPER Wide name(Wide a) { return (Wide)_mm256_##x86(Y(a)); }
#define TWO(name, x86, neon, Lanes)                                                                          \
    HELPER Wide name(Wide a, Wide b) { return (Wide)_mm256_##x86(Y(a), Y(b)); }
#include "bitskip/picture/simd/sets/operations.h"

/* A count for each lane is quicker than one for all, unless that is a constant. */
#define SHIFT_32(name, x86)                                                                                  \
    HELPER Wide name(Wide v, int bits) {                                                                     \
        return (Wide)(__builtin_constant_p(bits) ? _mm256_##x86##i_epi32(Y(v), bits)                         \
                                                 : _mm256_##x86##v_epi32(Y(v), Y(wide_32(bits))));           \
    }
SHIFT_32(shift_left_32, sll)
SHIFT_32(shift_right_i32, sra)
SHIFT_32(shift_right_u32, srl)
HELPER Wide shift_right_u16(Wide v, int bits) { return (Wide)_mm256_srli_epi16(Y(v), bits); }
HELPER Wide shift_right_u64(Wide v, int bits) { return (Wide)_mm256_srli_epi64(Y(v), bits); }

HELPER Wide blend_8(Wide a, Wide b, Wide mask) { return (Wide)_mm256_blendv_epi8(Y(a), Y(b), Y(mask)); }
template <int MASK> HELPER Wide blend_16(Wide a, Wide b) {
    return (Wide)_mm256_blend_epi16(Y(a), Y(b), MASK);
}
template <int A, int B, int C, int D> HELPER Wide shuffle_32(Wide v) {
    return (Wide)_mm256_shuffle_epi32(Y(v), _MM_SHUFFLE(D, C, B, A));
}
HELPER Wide even_32(Wide a, Wide b) { return (Wide)_mm256_shuffle_ps((__m256)a, (__m256)b, 0x88); }
HELPER Wide odd_32(Wide a, Wide b) { return (Wide)_mm256_shuffle_ps((__m256)a, (__m256)b, 0xdd); }
template <int N> HELPER Wide spread_16(Wide v) {
    return (Wide)_mm256_shufflehi_epi16(_mm256_shufflelo_epi16(Y(v), 0x55 * N), 0x55 * N);
}
template <int N> HELPER Wide bytes_from(Wide low, Wide high) {
    return (Wide)_mm256_alignr_epi8(Y(high), Y(low), N);
}
template <int N> HELPER Wide bytes_up(Wide v) { return (Wide)_mm256_slli_si256(Y(v), N); }
HELPER Wide to_floats(Wide v) { return (Wide)_mm256_cvtepi32_ps(Y(v)); }
template <int QUAD> HELPER Wide sliding_sads(Wide row, Wide block) {
    return (Wide)_mm256_mpsadbw_epu8(Y(row), Y(block), 011 * (QUAD | (QUAD & 1) << 2));
}

HELPER Wide load_32(const void *from) { return (Wide)_mm256_loadu_si256((const __m256i *)from); }
HELPER void store_32(void *to, Wide bytes) { _mm256_storeu_si256((__m256i *)to, Y(bytes)); }

HELPER Vector low_half(Wide v) { return (Vector)_mm256_castsi256_si128(Y(v)); }
HELPER Vector high_half(Wide v) { return (Vector)_mm256_extracti128_si256(Y(v), 1); }
HELPER Wide join(Vector low, Vector high) { return (Wide)_mm256_set_m128i(X(high), X(low)); }
HELPER Wide twice(Vector half) { return (Wide)_mm256_broadcastsi128_si256(X(half)); }
HELPER Wide with_zero_half(Vector low) { return (Wide)_mm256_zextsi128_si256(X(low)); }
HELPER Wide low_halves(Wide a, Wide b) { return (Wide)_mm256_permute2x128_si256(Y(a), Y(b), 0x20); }
HELPER Wide high_halves(Wide a, Wide b) { return (Wide)_mm256_permute2x128_si256(Y(a), Y(b), 0x31); }
HELPER Wide middle_halves(Wide a, Wide b) { return (Wide)_mm256_permute2x128_si256(Y(a), Y(b), 0x21); }

HELPER Wide broadcast_16(Vector v) { return (Wide)_mm256_broadcastw_epi16(X(v)); }
HELPER Wide broadcast_32(Vector v) { return (Wide)_mm256_broadcastd_epi32(X(v)); }
HELPER Wide broadcast_64(Vector v) { return (Wide)_mm256_broadcastq_epi64(X(v)); }
HELPER Wide broadcast_lane_32(Wide v, int lane) {
    return (Wide)_mm256_permutevar8x32_epi32(Y(v), Y(wide_32(lane)));
}

HELPER Wide widen_u8(Vector v) { return (Wide)_mm256_cvtepu8_epi16(X(v)); }
HELPER Wide widen_u16(Vector v) { return (Wide)_mm256_cvtepu16_epi32(X(v)); }
HELPER Wide widen_u8_to_32(Vector v) { return (Wide)_mm256_cvtepu8_epi32(X(v)); }

template <int MASK> HELPER Wide blend_32(Wide a, Wide b) {
    return (Wide)_mm256_blend_epi32(Y(a), Y(b), MASK);
}
template <int A, int B, int C, int D> HELPER Wide shuffle_64(Wide v) {
    return (Wide)_mm256_permute4x64_epi64(Y(v), _MM_SHUFFLE(D, C, B, A));
}
HELPER Wide zip_halves_32(Wide v) {
    return (Wide)_mm256_permutevar8x32_epi32(Y(v), Y(wide_32(0, 4, 1, 5, 2, 6, 3, 7)));
}

HELPER __m256i bit_in_each_lane(int mask) {
    return Y(wide_32(mask, mask >> 1, mask >> 2, mask >> 3, mask >> 4, mask >> 5, mask >> 6, mask >> 7) &
             wide_32(1));
}
template <int MASK> HELPER Wide halve_32(Wide v) {
    return (Wide)_mm256_srav_epi32(Y(v), bit_in_each_lane(MASK));
}
template <int MASK> HELPER Wide double_32(Wide v) {
    return (Wide)_mm256_sllv_epi32(Y(v), bit_in_each_lane(MASK));
}

HELPER uint32_t top_bits_8(Wide v) { return _mm256_movemask_epi8(Y(v)); }
HELPER int top_bits_32(Wide v) { return _mm256_movemask_ps((__m256)v); }
HELPER int top_bits_64(Wide v) { return _mm256_movemask_pd((__m256d)v); }
HELPER int has_any_bit(Wide v) { return !_mm256_testz_si256(Y(v), Y(v)); }
#undef X
#undef Y
