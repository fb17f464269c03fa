"""Variances of a source picture, in the scale of 8-bit samples: for adaptive quantisation, and for fades."""

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import SHAPE_8X4, SHAPE_8X8
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.picture.distortion_table import Distortion, sad, ssd
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import Plane, at, cr_of, plane_over
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import PictureBuffer
from cython.cimports.bitskip.reconstruction.h264.samples import quadrant_in
from cython.cimports.libc.math import log2, sqrt
from cython.cimports.libc.string import memset

from bitskip.picture.memory import Array


def block_variance(table: Distortion, block: Plane) -> float:
    zeros = cython.declare(cython.ushort[8])
    memset(zeros, 0, cython.sizeof(zeros))
    black = plane_over(zeros, 0, block.depth)  # with no stride, one row stands for all
    mean = sad(table, SHAPE_8X8, block, black) / 64.0
    return (ssd(table, SHAPE_8X8, block, black) / 64.0 - mean * mean) / (1 << 2 * (block.depth - 8))


def masking(source: PictureBuffer, floor: float) -> Array:
    """For each macroblock: log2 of the harmonic mean of `floor` plus twice its 8x8 blocks' variance."""
    picture = cython.address(cython.cast(PictureBuffer, source, typecheck=True).picture)
    table, constant = distortion_for(picture.luma.depth), cython.cast(cython.double, floor)
    result = np.empty(picture.width_in_mbs * picture.height_in_mbs, np.float32)
    values = cython.cast(cython.p_float, address_of(result))
    with cython.nogil:
        for y in range(picture.height_in_mbs):
            for x in range(picture.width_in_mbs):
                macroblock, total = at(picture.luma, 16 * x, 16 * y), 0.0
                for quadrant in range(4):
                    total += 0.25 / (constant + 2 * block_variance(table, quadrant_in(macroblock, quadrant)))
                values[y * picture.width_in_mbs + x] = -log2(total)
    return result


def moments(source: PictureBuffer) -> tuple[tuple[float, float], ...]:
    """The mean and the standard deviation of each plane, judged by every fourth line."""
    picture = cython.address(cython.cast(PictureBuffer, source, typecheck=True).picture)
    table, zeros = distortion_for(picture.luma.depth), cython.declare(cython.ushort[16])
    memset(zeros, 0, cython.sizeof(zeros))
    black, unit = plane_over(zeros, 0, picture.luma.depth), 1 << (picture.luma.depth - 8)
    found = []
    for component in range(3):
        plane = (
            picture.luma if component == 0 else picture.chroma if component == 1 else cr_of(picture.chroma)
        )
        size, stride = 8 if component else 16, plane.stride
        total = squares = 0.0
        for y in range(0, size * picture.height_in_mbs - 7, 16):
            for x in range(0, size * picture.width_in_mbs, 8):
                block = at(plane, x, y)
                block.stride = stride * (2 if y + 16 > size * picture.height_in_mbs else 4)
                total += sad(table, SHAPE_8X4, block, black)
                squares += ssd(table, SHAPE_8X4, block, black)
        count = 4.0 * size * picture.width_in_mbs * ((size * picture.height_in_mbs + 8) // 16)
        mean = total / count
        found.append((mean / unit, sqrt(max(squares / count - mean * mean, 0.0)) / unit))
    return tuple(found)
