/* A Wide as two Vectors. The compiler drops a half that nothing reads. */
#pragma once
#include "bitskip/picture/simd/sets/lanes.h"

struct Wide {
    Vector low, high;
};

/* As vector_16 and its kin. */
#define FROM_HALVES(name, half, Lane, ...)                                                                   \
    template <class... Values> HELPER Wide name(Values... values) {                                          \
        const Lane lanes[] = {(Lane)values...}, *low = lanes, *high = lanes + sizeof...(values) / 2;         \
        static_assert(sizeof lanes == sizeof(Wide), "one value, or one for each lane");                      \
        return {half(__VA_ARGS__(low)), half(__VA_ARGS__(high))};                                            \
    }                                                                                                        \
    template <class Value> HELPER Wide name(Value value) { return {half(value), half(value)}; }
#define LANES_2(p) (p)[0], (p)[1]
#define LANES_4(p) LANES_2(p), LANES_2(p + 2)
#define LANES_8(p) LANES_4(p), LANES_4(p + 4)
#define LANES_16(p) LANES_8(p), LANES_8(p + 8)
FROM_HALVES(wide_8, vector_8, int8_t, LANES_16)
FROM_HALVES(wide_16, vector_16, int16_t, LANES_8)
FROM_HALVES(wide_32, vector_32, int32_t, LANES_4)
FROM_HALVES(wide_64, vector_64, int64_t, LANES_2)

/* The operators that the compiler gives to a Vector. */
#define OPERATOR(op)                                                                                         \
    HELPER Wide operator op(Wide a, Wide b) { return {a.low op b.low, a.high op b.high}; }                   \
    HELPER Wide operator op(Wide a, int b) { return a op wide_16(b); }                                       \
    HELPER Wide operator op(int a, Wide b) { return wide_16(a) op b; }
#define ASSIGNING(op)                                                                                        \
    OPERATOR(op) HELPER void operator op##=(Wide &a, Wide b) { a = a op b; }
ASSIGNING(+)
ASSIGNING(-)
ASSIGNING(&)
ASSIGNING(|)
OPERATOR(^)
OPERATOR(*)
OPERATOR(<)
OPERATOR(>)
OPERATOR(==)
HELPER Wide operator-(Wide v) { return {-v.low, -v.high}; }
HELPER Wide operator~(Wide v) { return {~v.low, ~v.high}; }
HELPER Wide operator<<(Wide v, int bits) { return {v.low << bits, v.high << bits}; }
HELPER Wide operator>>(Wide v, int bits) { return {v.low >> bits, v.high >> bits}; }

/* Operations on each half by itself. */
#define ONE(name, ...)                                                                                       \
    HELPER Wide name(Wide a) { return {name(a.low), name(a.high)}; }
#define TWO(name, ...)                                                                                       \
    HELPER Wide name(Wide a, Wide b) { return {name(a.low, b.low), name(a.high, b.high)}; }
#define SHIFT(name)                                                                                          \
    HELPER Wide name(Wide v, int bits) { return {name(v.low, bits), name(v.high, bits)}; }
#define ONE_BY(name)                                                                                         \
    template <int... N> HELPER Wide name(Wide a) { return {name<N...>(a.low), name<N...>(a.high)}; }
#define TWO_BY(name)                                                                                         \
    template <int N> HELPER Wide name(Wide a, Wide b) {                                                      \
        return {name<N>(a.low, b.low), name<N>(a.high, b.high)};                                             \
    }
ONE(to_floats)
TWO(even_32)
TWO(odd_32)
SHIFT(shift_right_u16)
SHIFT(shift_left_32)
SHIFT(shift_right_i32)
SHIFT(shift_right_u32)
SHIFT(shift_right_u64)
ONE_BY(shuffle_32)
ONE_BY(spread_16)
ONE_BY(bytes_up)
TWO_BY(blend_16)
TWO_BY(bytes_from)
TWO_BY(sliding_sads)
#include "bitskip/picture/simd/sets/operations.h"

HELPER Wide blend_8(Wide a, Wide b, Wide mask) {
    return {blend_8(a.low, b.low, mask.low), blend_8(a.high, b.high, mask.high)};
}

/* Operations on the whole. */
HELPER Wide load_32(const void *from) {
    return {((const UnalignedVector *)from)[0], ((const UnalignedVector *)from)[1]};
}
HELPER void store_32(void *to, Wide bytes) {
    ((UnalignedVector *)to)[0] = bytes.low, ((UnalignedVector *)to)[1] = bytes.high;
}

HELPER Vector low_half(Wide v) { return v.low; }
HELPER Vector high_half(Wide v) { return v.high; }
HELPER Wide join(Vector low, Vector high) { return {low, high}; }
HELPER Wide twice(Vector half) { return {half, half}; }
HELPER Wide with_zero_half(Vector low) { return {low, Vector{}}; }
HELPER Wide low_halves(Wide a, Wide b) { return {a.low, b.low}; }
HELPER Wide high_halves(Wide a, Wide b) { return {a.high, b.high}; }
HELPER Wide middle_halves(Wide a, Wide b) { return {a.high, b.low}; }

/* The first lane, or the one that is named, in all. */
HELPER Wide broadcast_16(Vector v) { return wide_16(v[0]); }
HELPER Wide broadcast_32(Vector v) { return twice(shuffle_32<0, 0, 0, 0>(v)); }
HELPER Wide broadcast_64(Vector v) { return twice(zip_low_64(v, v)); }
HELPER Wide broadcast_lane_32(Wide v, int lane) {
    return wide_32(((I32)(lane < 4 ? v.low : v.high))[lane & 3]);
}

HELPER Wide widen_u8(Vector v) { return {widen_low_u8(v), zip_high_8(v, Vector{})}; }
HELPER Wide widen_u16(Vector v) { return {widen_low_u16(v), zip_high_16(v, Vector{})}; }
HELPER Wide widen_u8_to_32(Vector v) { return widen_u16(widen_low_u8(v)); }

template <int MASK> HELPER Wide blend_32(Wide a, Wide b) {
    return {blend_32<MASK & 15>(a.low, b.low), blend_32<(MASK >> 4)>(a.high, b.high)};
}
HELPER int64_t lane_64(Wide v, int lane) { return ((I64)(lane < 2 ? v.low : v.high))[lane & 1]; }
template <int A, int B, int C, int D> HELPER Wide shuffle_64(Wide v) {
    return wide_64(lane_64(v, A), lane_64(v, B), lane_64(v, C), lane_64(v, D));
}
HELPER Wide zip_halves_32(Wide v) { return {zip_low_32(v.low, v.high), zip_high_32(v.low, v.high)}; }

/* A shift by one bit, of the lanes that have a bit in the mask. */
template <int MASK> HELPER Wide halve_32(Wide v) { return blend_32<MASK>(v, shift_right_i32(v, 1)); }
template <int MASK> HELPER Wide double_32(Wide v) { return blend_32<MASK>(v, add_32(v, v)); }

HELPER uint32_t top_bits_8(Wide v) { return top_bits_8(v.low) | (uint32_t)top_bits_8(v.high) << 16; }
HELPER int top_bits_32(Wide v) { return top_bits_32(v.low) | top_bits_32(v.high) << 4; }
HELPER int top_bits_64(Wide v) { return top_bits_64(v.low) | top_bits_64(v.high) << 2; }
HELPER int has_any_bit(Wide v) { return has_any_bit(v.low | v.high); }
