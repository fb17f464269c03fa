/* SIMD versions of the kernels in picture/h264/ranking.py. */
#pragma once
#include "bitskip/picture/simd/h264/neighbours.h"

namespace h264 {

/* Eight cells along a side, each as its gradient along that side and across it. `own` and `next` hold pairs
   of samples, the outer one first. Cells without a bit in `used` are 0. */
HELPER Wide cell_gradients(Vector own, Vector next, int used) {
    Wide first = widen_u8(own), second = widen_u8(next);
    Wide along = dot_i16(second - first, wide_16(1));
    Wide sums = first + second;
    Wide across = sums - shift_left_32(sums, 16);
    const Wide bits = wide_32(1, 2, 4, 8, 16, 32, 64, 128);
    return blend_16<0b10101010>(along, across) & equal_32(wide_32(used) & bits, bits);
}

HELPER Wide cells_above(Plane place, int x, int used) {
    const uint8_t *outer = row_of(place, -2) + x, *inner = row_of(place, -1) + x;
    return cell_gradients(zip_low_8(load_8(outer), load_8(inner)),
                          zip_low_8(load_8(outer + 1), load_8(inner + 1)), used);
}

HELPER Wide cells_left(Plane place, int size, int used) {
#define PAIR(y) (y < size ? *(const unaligned_int16 *)(row_of(place, y) - 2) : 0)
    Vector next = vector_16(PAIR(0), PAIR(1), PAIR(2), PAIR(3), PAIR(4), PAIR(5), PAIR(6), PAIR(7));
    return cell_gradients(with_lane_16(bytes_up<2>(next), 0, PAIR(-1)), next, used);
#undef PAIR
}

HELPER Wide energies(Wide cells, int count, Wide directions) {
    Wide sum = Wide{};
    UNROLLED for (int i = 0; i < count; i++) {
        Wide cell = broadcast_lane_32(cells, i);
        sum = add_32(sum, abs_32(dot_i16(cell, directions)));
    }
    return sum;
}

/* But for a constant, lg() is a float's exponent and the first three bits after it. */
HELPER Wide logarithms(Wide values) { return shift_right_u32(to_floats(values), 20); }

HELPER Wide misfits(Wide top, Wide left, int floor) {
    Wide floors = wide_32(floor);
    Wide sum = add_32(logarithms(add_32(shift_right_u32(top, 3), floors)),
                      logarithms(add_32(shift_right_u32(left, 3), floors)));
    return sub_32(sum, shift_left_32(logarithms(floors), 1));
}

/* In the first lane: DC's energy is the mean of those of the first two modes. */
HELPER Wide dc_energy(Wide sums) { return shift_right_u32(add_32(sums, shift_right_u64(sums, 32)), 1); }

HELPER int least_key(Vector first_eight, int ninth) {
    int least = least_u16(first_eight);
    return ninth < least ? ninth : least;
}

HELPER int weigh_modes(uint16_t *keys, Plane place, int available, int floor, int size) {
    /* Mode 8 has the lane of DC, which has no direction. */
    const Wide dx_dy = wide_16(0, 8, 8, 0, 7, -4, -6, 6, 6, 6, 4, 7, 7, 4, -4, 7);
    const Wide dy_dx = wide_16(8, 0, 0, 8, -4, 7, 6, -6, 6, 6, 7, 4, 4, 7, 7, -4);
    int side = (1 << size) - (available & TOP_LEFT ? 1 : 2);
    int above = available & TOP ? side | (available & TOP_RIGHT ? 3 << size : 0) : 0;
    Wide top = energies(cells_above(place, -1, above), size == 4 ? 6 : 8, dx_dy);
    if (size == 8) top = add_32(top, energies(cells_above(place, 7, above >> 8), 2, dx_dy));
    Wide left = energies(cells_left(place, size, available & LEFT ? side : 0), size, dy_dx);

    Wide wide = misfits(top, left, floor);
    Vector costs = pack_i16(low_half(wide), high_half(wide)) * vector_16(16 * 6);
    Vector dc = shift_left_64(low_half(misfits(dc_energy(top), dc_energy(left), floor)), 32 + 4 + 2);
    Vector first_eight = add_sat_u16(load_16(keys), blend_16<0b00000100>(costs, dc));
    int ninth = keys[8] + ((U16)costs)[2];
    store_16(keys, first_eight);
    return least_key(first_eight, keys[8] = ninth < 0xFFFF ? ninth : 0xFFFF);
}

KERNEL int weigh_modes_4x4(uint16_t *keys, Plane place, int available, int floor) {
    return weigh_modes(keys, place, available, floor, 4);
}

KERNEL int weigh_modes_8x8(uint16_t *keys, Plane place, int available, int floor) {
    return weigh_modes(keys, place, available, floor, 8);
}

/* Four quadwords that add up to the SAD of two blocks of `bytes`. */
HELPER Wide partial_sads(const uint8_t *a, const uint8_t *b, int bytes) {
    Wide sum = sad_u8(load_32(a), load_32(b));
    UNROLLED for (int i = 32; i < bytes; i += 32)
        sum = add_32(sum, sad_u8(load_32(a + i), load_32(b + i)));
    return sum;
}

/* The same in each half, for a block and the one after it. */
HELPER Wide sads_of_two(const uint8_t *blocks, const uint8_t *own, int bytes) {
    if (bytes == 16) return sad_u8(load_32(blocks), twice(load_16(own)));
    Wide a = partial_sads(blocks, own, bytes), b = partial_sads(blocks + bytes, own, bytes);
    return add_32(low_halves(a, b), high_halves(a, b));
}

HELPER int sad_of_one(const uint8_t *block, const uint8_t *own, int bytes) {
    if (bytes > 16) return sum_lanes(partial_sads(block, own, bytes));
    Vector halves = sad_u8(load_16(block), load_16(own));
    return first_32(add_32(halves, zip_high_64(halves, halves)));
}

HELPER int merge_modes(uint16_t *keys, const uint8_t *blocks, int mode, int limit, int bytes, int count) {
    const uint8_t *own = blocks + mode * bytes;
    Wide pairs[4];
    UNROLLED for (int i = 0; i < 4; i++)
        pairs[i] = 2 * i < count ? sads_of_two(blocks + 2 * i * bytes, own, bytes) : Wide{};
    Wide packed = pack_i16(pack_i16(pairs[0], pairs[1]), pack_i16(pairs[2], pairs[3]));
    Wide sums = dot_i16(packed, wide_16(1)); /* the even modes, then the odd ones */
    Vector sads = low_half(sums) | shift_left_32(high_half(sums), 16);
    Vector first_eight = load_16(keys) | (vector_16(limit) > sads);
    store_16(keys, first_eight);
    int ninth = 0xFFFF;
    if (count > 8) ninth = keys[8] |= (sad_of_one(blocks + 8 * bytes, own, bytes) - limit) >> 31;
    int gone = __builtin_popcount(top_bits_8(first_eight == vector_16(-1))) / 2;
    return (8 - gone + (ninth != 0xFFFF)) << 16 | least_key(first_eight, ninth);
}

KERNEL int merge_modes_4x4(uint16_t *keys, Plane blocks, int mode, int limit) {
    return merge_modes(keys, blocks.samples, mode, limit, 16, 9);
}

KERNEL int merge_modes_8x8(uint16_t *keys, Plane blocks, int mode, int limit) {
    return merge_modes(keys, blocks.samples, mode, limit, 64, 9);
}

KERNEL int merge_chroma_modes(uint16_t *keys, Plane blocks, int mode, int limit) {
    return merge_modes(keys, blocks.samples, mode, limit, 128, 4);
}

} // namespace h264
