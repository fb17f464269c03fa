"""Calls the kernels that `cpu.use_simd` selects. A Plane is a NumPy view that starts at its origin."""

import cython
import numpy as np
from cython.cimports.bitskip.picture import distortion_table as measure
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.picture.h264.dispatch import kernels_for
from cython.cimports.bitskip.picture.h264.flatness import flatness_threshold, is_flat
from cython.cimports.bitskip.picture.h264.kernels import MotionField, Scale, Thresholds, Weight
from cython.cimports.bitskip.picture.plane import Plane
from cython.cimports.libc.stdint import int8_t, int16_t, int32_t, uint8_t


def address_of(array):
    return cython.cast(cython.p_void, cython.cast(cython.size_t, array.ctypes.data))


def depth_of(array):
    return 8 if array.itemsize == 1 else 10


def plane_of(array):
    plane = cython.declare(Plane)
    plane.samples, plane.stride, plane.depth = (
        cython.cast(cython.pointer(uint8_t), address_of(array)),
        array.strides[0],
        depth_of(array),
    )
    plane.to_cr = plane.stride // 2
    return plane


def motion_of(pair):
    motion = cython.declare(MotionField)
    motion.pictures = cython.cast(cython.pointer(int8_t), address_of(pair[0]))
    motion.vectors = cython.cast(cython.pointer(int16_t), address_of(pair[1]))
    return motion


def distances(a, b, shape, depth):
    table, first, second = distortion_for(depth), plane_of(a), plane_of(b)
    return (
        measure.sad(table, shape, first, second),
        measure.satd(table, shape, first, second),
        measure.ssd(table, shape, first, second),
    )


def sad_four(source, others, shape, depth):
    candidates, sads = cython.declare(cython.pointer(uint8_t)[4]), cython.declare(cython.int[4])
    for i in range(4):
        candidates[i] = plane_of(others[i]).samples
    measure.sad_four(distortion_for(depth), shape, plane_of(source), candidates, others[0].strides[0], sads)
    return list(sads)


def satd_of_mean(source, a, b, shape, depth):
    kernel = distortion_for(depth).satd_of_mean[cython.cast(cython.int, shape)]
    return kernel(plane_of(source), plane_of(a).samples, plane_of(b).samples, a.strides[0], shape)


def satd_8x8(a, b, depth):
    return distortion_for(depth).satd_8x8(plane_of(a), plane_of(b))


def plane_ssd(a, b, depth):
    return distortion_for(depth).plane_ssd(plane_of(a), plane_of(b), a.shape[1], a.shape[0])


def copy_block(target, source, shape, depth):
    measure.copy_block(distortion_for(depth), shape, plane_of(target), plane_of(source))


def average_blocks(target, a, b, shape, depth):
    measure.average_blocks(distortion_for(depth), shape, plane_of(target), plane_of(a), plane_of(b))


def predict(name, target, place, mode, available):
    kernels = kernels_for(depth_of(target))
    kernel = kernels.predict_4x4 if name == "4x4" else kernels.predict_8x8
    kernel = (
        kernels.predict_16x16 if name == "16x16" else kernels.predict_chroma if name == "chroma" else kernel
    )
    kernel(plane_of(target), plane_of(place), mode, available)


def predict_all(size, place, available):
    predictions = np.zeros((9, size, size), place.dtype)
    kernel = (
        kernels_for(depth_of(place)).predict_all_4x4
        if size == 4
        else kernels_for(depth_of(place)).predict_all_8x8
    )
    kernel(address_of(predictions), plane_of(place), available)
    return predictions


def satd_all_4x4(source, predictions):
    satds = cython.declare(cython.int[9])
    kernels_for(depth_of(source)).satd_all_4x4(plane_of(source), address_of(predictions), satds)
    return list(satds)


def add_residual(name, area, level_array, factors, shift, coded, dc_array):
    kernels, plane, scale = kernels_for(depth_of(area)), plane_of(area), cython.declare(Scale)
    levels = cython.cast(cython.pointer(int32_t), address_of(level_array))
    dc = cython.cast(cython.pointer(int32_t), address_of(dc_array))
    scale.factors, scale.shift = cython.cast(cython.pointer(int32_t), address_of(factors)), shift
    if name == "4x4":
        kernels.add_4x4(plane, levels, scale)
    elif name == "8x8":
        kernels.add_8x8(plane, levels, scale)
    elif name == "blocks":
        kernels.add_4x4_blocks(plane, levels, scale, coded)
    elif name == "16x16":
        kernels.add_16x16(plane, levels, scale, coded, dc)
    else:
        kernels.add_chroma(plane, levels, scale, coded & 15, dc)


def interpolate(is_luma, target, source, width, height, fraction, average):
    kernel = (
        kernels_for(depth_of(target)).interpolate_luma
        if is_luma
        else kernels_for(depth_of(target)).interpolate_chroma
    )
    kernel(plane_of(target), plane_of(source), width, height, fraction, average)


def weigh(target, second, width, height, values):
    weight = cython.declare(Weight, values)
    kernels_for(depth_of(target)).weigh(
        plane_of(target), plane_of(second), width, height, cython.address(weight)
    )


def make_half_samples(arrays, source, width, height):
    halves = cython.declare(Plane[3])
    for i in range(3):
        halves[i] = plane_of(arrays[i])
    kernels_for(depth_of(source)).make_half_samples(halves, plane_of(source), width, height)


def compare_motion(own, left, top, y_limit):
    return kernels_for(8).compare_motion(motion_of(own), motion_of(left), motion_of(top), y_limit)


def filter_edge(direction, luma, chroma, edge, strengths, rows):
    """`rows` holds the eight bytes of each component's Thresholds."""
    thresholds = cython.cast(cython.pointer(Thresholds), address_of(rows))
    kernel = kernels_for(depth_of(luma)).filter_edge[cython.cast(cython.int, direction)]
    kernel(plane_of(luma), plane_of(chroma), edge, strengths, thresholds)


def weigh_modes(size, keys, place, available, floor):
    kernel = kernels_for(8).weigh_modes_4x4 if size == 4 else kernels_for(8).weigh_modes_8x8
    return kernel(cython.cast(cython.p_ushort, address_of(keys)), plane_of(place), available, floor)


def merge_modes(keys, blocks, mode, limit):
    kernel = kernels_for(8).merge_modes_4x4 if blocks.shape[1] == 16 else kernels_for(8).merge_modes_8x8
    if blocks.shape[1] == 128:
        kernel = kernels_for(8).merge_chroma_modes
    return kernel(cython.cast(cython.p_ushort, address_of(keys)), plane_of(blocks), mode, limit)


def threshold(qp):
    return flatness_threshold(qp)


def flat(place, available, qp):
    return is_flat(plane_of(place), available, qp)
