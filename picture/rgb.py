"""YCbCr to interleaved 8-bit RGB, in fixed point."""

import cython
import numpy as np
from cython.cimports.bitskip.picture.cpu import simd_kernels, variant_for
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.rgb import Conversion, RgbRow, Row
from cython.cimports.bitskip.picture.rgb_conversion import RGB_FRACTION_BITS, RgbConversion

from bitskip.picture.memory import Array

ONE = 1 << RGB_FRACTION_BITS


def _sample(row: Row, x: int, is_deep: bool) -> int:
    return cython.cast(cython.p_ushort, row)[x] if is_deep else row[x]


def _channel(value: int) -> int:
    return min(max(value >> RGB_FRACTION_BITS, 0), 255)


def _convert_row(y: Row, u: Row, v: Row, rgb: RgbRow, start: int, width: int, c: Conversion) -> None:
    for x in range(start, width):
        luma = c.luma * _sample(y, x, c.is_deep)
        cb, cr = _sample(u, x >> c.is_halved, c.is_deep), _sample(v, x >> c.is_halved, c.is_deep)
        rgb[3 * x] = _channel(luma + c.red_cr * cr + c.red)
        rgb[3 * x + 1] = _channel(luma + c.green_cb * cb + c.green_cr * cr + c.green)
        rgb[3 * x + 2] = _channel(luma + c.blue_cb * cb + c.blue)


def converted(planes: list[Array], terms: dict[str, int]) -> Array:
    """`terms` has the multipliers and sums of RgbConversion. The planes are those of a checked frame."""
    planes = [plane if plane.strides[1] == plane.itemsize else plane.copy("C") for plane in planes]
    y, u, _ = planes
    height, width = cython.declare(cython.int, y.shape[0]), cython.declare(cython.int, y.shape[1])
    down = cython.declare(cython.int, u.shape[0] < height)
    conversion = cython.declare(
        RgbConversion, terms | {"is_deep": y.itemsize == 2, "is_halved": u.shape[1] < width}
    )
    starts, strides = cython.declare(Row[3]), cython.declare(cython.Py_ssize_t[3])
    for index in range(3):
        starts[index], strides[index] = cython.cast(Row, address_of(planes[index])), planes[index].strides[0]
    result = np.empty((height, width, 3), np.uint8)
    rgb = cython.cast(RgbRow, address_of(result))
    kernel = simd_kernels(variant_for(8)).rgb_row  # it takes any depth
    with cython.nogil:
        for row in range(height):
            luma = starts[0] + row * strides[0]
            cb, cr = starts[1] + (row >> down) * strides[1], starts[2] + (row >> down) * strides[2]
            done = kernel(luma, cb, cr, rgb, width, cython.address(conversion)) if kernel else 0
            _convert_row(luma, cb, cr, rgb, done, width, cython.address(conversion))
            rgb += 3 * width
    return result
