"""8.4.2.2 for all that is not a frame of 4:2:0: fields, and the other chroma formats."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Vector, shape_height, shape_width
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422, CHROMA_444, MONOCHROME
from cython.cimports.bitskip.picture.plane import Plane, at, clip3, cr_of
from cython.cimports.bitskip.reconstruction.h264.formats.prefetch import prefetch_tall_chroma
from cython.cimports.bitskip.reconstruction.h264.samples import FRAME, Picture, Target, prefetch_ahead
from cython.cimports.bitskip.reconstruction.progress import await_lines
from cython.cimports.bitskip.reconstruction.threads import IN_ORDER, atomic_load
from cython.cimports.libc.stdint import uint8_t
from cython.cimports.libc.string import memcpy

if TYPE_CHECKING:
    from cython.cimports.bitskip.reconstruction.h264.general_inter import BUFFER_BYTES, LINE_BYTES, Buffer


def source_at(
    buffer: Buffer, reference: Picture, plane: Plane, x: int, y: int, rows: int, height: int, with_cr: bool
) -> Plane:
    """A field has no padding above and below, so a block that reaches there is put together in the buffer."""
    if reference.structure == FRAME or 2 <= y <= height - rows - 3:
        return at(plane, x, y)
    copy = plane
    copy.samples, copy.stride, copy.to_cr = buffer, 2 * LINE_BYTES, LINE_BYTES
    for row in range(rows + 5):
        line = at(plane, x - 2, clip3(0, height - 1, y + row - 2))
        memcpy(at(copy, 0, row).samples, line.samples, LINE_BYTES)
        if with_cr:
            memcpy(at(cr_of(copy), 0, row).samples, cr_of(line).samples, LINE_BYTES)
    return at(copy, 2, 2)


def interpolate_generally(
    target: Target, reference: Picture, vector: Vector, block: int, shape: int, average: bool
) -> None:
    buffer = cython.declare(uint8_t[BUFFER_BYTES])
    left, top = 4 * (block & 3), block & 12
    width, height, bottom = 4 * shape_width(shape), 4 * shape_height(shape), 16 * reference.height_in_mbs
    x = clip3(-20, 16 * reference.width_in_mbs + 2, 16 * target.x + left + (vector.x >> 2))
    y = clip3(-20, bottom + 2, 16 * target.y + top + (vector.y >> 2))
    lines = max(y + height + 3, 1)
    if atomic_load(cython.address(reference.progress.lines), IN_ORDER) < lines:
        await_lines(reference.progress, lines)
    if block == 0:
        prefetch_ahead(reference, x, y + 3, target.x)
        if not reference.chroma_shift_y:
            prefetch_tall_chroma(reference, x, y + 3, target.x)
    fraction, kernel = 4 * (vector.y & 3) + (vector.x & 3), target.kernels.interpolate_luma
    source = source_at(buffer, reference, reference.luma, x, y, height, bottom, False)
    kernel(at(target.luma, left, top), source, width, height, fraction, average)
    if target.chroma_format == CHROMA_444:
        source = source_at(buffer, reference, reference.chroma, x, y, height, bottom, True)
        kernel(at(target.chroma, left, top), source, width, height, fraction, average)
        kernel(at(cr_of(target.chroma), left, top), cr_of(source), width, height, fraction, average)
    elif target.chroma_format != MONOCHROME:
        if target.chroma_format == CHROMA_422:
            y_fraction = 2 * (vector.y & 3)
        else:  # Table 8-9: between the two parities, chroma lies a quarter of a line off
            eighths = vector.y + 2 * (target.structure - reference.structure)
            top, height, bottom, y_fraction = top >> 1, height >> 1, bottom >> 1, eighths & 7
            y = clip3(-10, bottom + 1, 8 * target.y + top + (eighths >> 3))
        source = source_at(buffer, reference, reference.chroma, x >> 1, y, height, bottom, True)
        fraction = 8 * y_fraction + (vector.x & 7)
        target.kernels.interpolate_chroma(
            at(target.chroma, left >> 1, top), source, width >> 1, height, fraction, average
        )
