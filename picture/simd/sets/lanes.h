/* A Vector is 128 bits. The compiler's operators see it as eight words. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Kernels name their instruction set one by one, so the rest of the module runs on any processor. */
#define KERNEL static __attribute__((INSTRUCTION_SET))
#define HELPER static inline __attribute__((always_inline, INSTRUCTION_SET))

typedef int8_t I8 __attribute__((vector_size(16)));
typedef uint8_t U8 __attribute__((vector_size(16)));
typedef int16_t I16 __attribute__((vector_size(16)));
typedef uint16_t U16 __attribute__((vector_size(16)));
typedef int32_t I32 __attribute__((vector_size(16)));
typedef uint32_t U32 __attribute__((vector_size(16)));
typedef int64_t I64 __attribute__((vector_size(16)));
typedef uint64_t U64 __attribute__((vector_size(16)));
typedef I16 Vector;
typedef Vector UnalignedVector __attribute__((aligned(1), may_alias));

/* vector_16(1) has 1 in every word, and vector_16(1, 2, ...) takes them all, the lowest first. */
#define FROM_LANES(name, Type, Lane, bytes)                                                                  \
    template <class... Values> HELPER Type name(Values... values) {                                          \
        typedef Lane Lanes __attribute__((vector_size(bytes)));                                              \
        static_assert(sizeof...(values) * sizeof(Lane) == bytes, "one value, or one for each lane");         \
        return (Type)Lanes{(Lane)values...};                                                                 \
    }                                                                                                        \
    template <class Value> HELPER Type name(Value value) {                                                   \
        typedef Lane Lanes __attribute__((vector_size(bytes)));                                              \
        return (Type)(Lanes{} + (Lane)value);                                                                \
    }
FROM_LANES(vector_8, Vector, int8_t, 16)
FROM_LANES(vector_16, Vector, int16_t, 16)
FROM_LANES(vector_32, Vector, int32_t, 16)
FROM_LANES(vector_64, Vector, int64_t, 16)

/* The other lanes are 0. */
HELPER Vector from_32(int32_t value) { return vector_32(value, 0, 0, 0); }
HELPER Vector from_64(int64_t value) { return vector_64(value, 0); }
HELPER int first_32(Vector v) { return ((I32)v)[0]; }

HELPER Vector with_lane_8(Vector v, int lane, int value) {
    I8 lanes = (I8)v;
    lanes[lane] = value;
    return (Vector)lanes;
}

HELPER Vector with_lane_16(Vector v, int lane, int value) {
    v[lane] = value;
    return v;
}

/* By fewer bits than a lane has. Words have << and >> too. */
HELPER Vector shift_right_u16(Vector v, int bits) { return (Vector)((U16)v >> bits); }
HELPER Vector shift_left_32(Vector v, int bits) { return (Vector)((U32)v << bits); }
HELPER Vector shift_right_i32(Vector v, int bits) { return (Vector)((I32)v >> bits); }
HELPER Vector shift_right_u32(Vector v, int bits) { return (Vector)((U32)v >> bits); }
HELPER Vector shift_left_64(Vector v, int bits) { return (Vector)((U64)v << bits); }
HELPER Vector shift_right_u64(Vector v, int bits) { return (Vector)((U64)v >> bits); }
