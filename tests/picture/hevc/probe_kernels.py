"""Calls the HEVC kernels that `cpu.use` selects. Arrays are changed in place."""

import cython
from cython.cimports.bitskip.picture.hevc.dispatch import choose_kernels
from cython.cimports.bitskip.picture.hevc.intra import smoothed_modes
from cython.cimports.bitskip.picture.hevc.kernels import (
    EdgeLimits,
    Interpolation,
    Kernels,
    References,
    Tally,
    TileCosts,
    Weighting,
)
from cython.cimports.bitskip.picture.hevc.transform import BASES
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import Plane

depth = 8


def use_depth(bits):
    global depth
    depth = bits


def kernels():
    table = cython.declare(Kernels)
    choose_kernels(cython.address(table), depth)
    return table


def plane_of(array):
    plane = cython.declare(Plane)
    plane.samples, plane.stride, plane.depth = (
        cython.cast(cython.p_uchar, address_of(array)),
        array.strides[0],
        depth,
    )
    return plane


def words(array):
    return cython.cast(cython.p_short, address_of(array))


def smooth(references, log2):
    kernels().smooth(cython.cast(cython.pointer[References], address_of(references)), log2, depth)


def predict(target, references, log2, mode, filter_edges):
    sides = cython.address(cython.cast(cython.pointer[References], address_of(references)).plain)
    kernels().predict(plane_of(target), sides, log2, mode, filter_edges)


def rate_modes(source, references, log2, tile_log2, tiles):
    sides, costs = address_of(references), cython.cast(cython.pointer[TileCosts], address_of(tiles))
    kernels().rate_modes(
        kernels().predict,
        plane_of(source),
        cython.cast(cython.pointer[References], sides),
        log2,
        tile_log2,
        smoothed_modes(log2),
        costs,
    )


def smoothed(log2):
    return smoothed_modes(log2)


def subtract(source, prediction, log2, residual):
    kernels().subtract(plane_of(source), plane_of(prediction), log2, words(residual))


def add(target, prediction, log2, residual):
    kernels().add(plane_of(target), plane_of(prediction), log2, words(residual))


def forward(basis, residual, coefficients):
    kernels().forward(BASES + cython.cast(cython.int, basis), words(residual), depth, words(coefficients))


def inverse(basis, coefficients, width, height, residual):
    kernels().inverse(
        BASES + cython.cast(cython.int, basis), words(coefficients), width, height, depth, words(residual)
    )


def find_groups(values, log2, limit):
    return kernels().find_groups(words(values), log2, limit)


def divide_group(values, log2, places, scale, shift, limit, results):
    order, quotients = (
        cython.cast(cython.p_uchar, address_of(places)),
        cython.cast(cython.p_int, address_of(results)),
    )
    results[16] = kernels().divide_group(words(values), log2, order, scale, shift, limit, quotients)


def scale(levels, factors, step, shift, coefficients):
    table = cython.cast(cython.p_uchar, address_of(factors))
    kernels().scale(words(levels), table, levels.size, step, shift, words(coefficients))


def interpolate(targets, sources, width, height, fraction_x, fraction_y, stage, kept):
    """One plane of each for luma, and two for chroma."""
    planes, block = cython.declare(Plane[4]), cython.declare(Interpolation)
    for i in range(len(targets)):
        planes[i], planes[2 + i] = plane_of(targets[i]), plane_of(sources[i])
    block.width, block.height, block.stage = width, height, stage
    block.fraction_x, block.fraction_y = fraction_x, fraction_y
    table = kernels()
    table.interpolate[len(targets) - 1](planes, planes + 2, cython.address(block), words(kept))


def average(target, first, second, width, height):
    kernels().average(plane_of(target), plane_of(first), plane_of(second), width, height)


def weigh(target, first, second, width, height, weighting):
    numbers = cython.cast(cython.pointer[Weighting], address_of(weighting))
    kernels().weigh(plane_of(target), words(first), words(second), width, height, numbers)


def filter_edges(planes, is_chroma, horizontal, limits):
    table, edges = kernels(), cython.cast(cython.pointer[EdgeLimits], address_of(limits))
    if is_chroma:
        table.filter_chroma[horizontal](plane_of(planes[0]), plane_of(planes[1]), edges)
    else:
        table.filter_luma[horizontal](plane_of(planes[0]), edges)


def offset_bands(target, source, width, height, band, offsets):
    table = cython.cast(cython.p_schar, address_of(offsets))
    kernels().offset_bands(plane_of(target), plane_of(source), width, height, band, table)


def offset_edges(target, source, width, height, step, offsets):
    table = cython.cast(cython.p_schar, address_of(offsets))
    kernels().offset_edges(plane_of(target), plane_of(source), width, height, step, table)


def tally_edges(original, decoded, width, height, step, tallies):
    table = cython.cast(cython.pointer[Tally], address_of(tallies))
    kernels().tally_edges(plane_of(original), plane_of(decoded), width, height, step, table)
