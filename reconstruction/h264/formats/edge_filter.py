"""8.7.2: deblocks an edge of 4:2:2 or 4:4:4, or one beside a lossless macroblock."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import Macroblock
from cython.cimports.bitskip.picture.h264.component_filter import component_filters_for
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422, CHROMA_444, EdgeThresholds
from cython.cimports.bitskip.picture.plane import Plane, at, cr_of, plane_over, sample_shift
from cython.cimports.bitskip.reconstruction.h264.samples import Picture
from cython.cimports.libc.stdint import uint16_t
from cython.cimports.libc.string import memcpy


def filter_by_component(
    picture: Picture,
    luma: Plane,
    chroma: Plane,
    direction: int,
    edge: int,
    bS: int,
    thresholds: EdgeThresholds,
    mb: Macroblock,
    other: Macroblock,
) -> None:
    buffer = cython.declare(uint16_t[768])
    if mb.is_lossless and other.is_lossless:
        return
    has_lossless_side, offset = mb.is_lossless | other.is_lossless, 0 if mb.is_lossless else -4
    if has_lossless_side:
        keep_side(plane_over(buffer, 16, 16), picture, luma, chroma, direction, offset, False)
    if not (mb.transform_8x8 and edge & 1):
        start = at(luma, 0, 4 * edge) if direction else at(luma, 4 * edge, 0)
        component_filters_for(luma.depth).luma[direction](start, bS, thresholds)
    filter_chroma(picture, chroma, direction, edge, bS, thresholds)
    if has_lossless_side:
        keep_side(plane_over(buffer, 16, 16), picture, luma, chroma, direction, offset, True)


def filter_chroma(
    picture: Picture, chroma: Plane, direction: int, edge: int, bS: int, thresholds: EdgeThresholds
) -> None:
    filters = component_filters_for(chroma.depth)
    place = 4 * edge >> (picture.chroma_shift_y if direction else picture.chroma_shift_x)
    if place & 3:
        return
    start = at(chroma, 0, place) if direction else at(chroma, place, 0)
    if picture.chroma_format == CHROMA_444:
        filters.luma[direction](start, bS, thresholds + 1)
        filters.luma[direction](cr_of(start), bS, thresholds + 2)
    elif picture.chroma_format == CHROMA_422 and not direction:
        for half in range(2):
            if bS >> 16 * half & 0xFFFF:
                filters.chroma[0](at(start, 0, 8 * half), doubled(bS >> 16 * half), thresholds)
    else:
        filters.chroma[direction](start, bS, thresholds)


def doubled(bS: int) -> int:
    """Its first two bytes, each twice."""
    return (bS & 0xFF | (bS & 0xFF00) << 8) * 0x101


def copy_area(target: Plane, source: Plane, width: int, height: int) -> None:
    for y in range(height):
        memcpy(at(target, 0, y).samples, at(source, 0, y).samples, width << sample_shift(source.depth))


def keep_side(
    kept: Plane, picture: Picture, luma: Plane, chroma: Plane, direction: int, offset: int, restore: bool
) -> None:
    """Copies four lines of each plane, from `offset` past a macroblock's edge on, to `kept` or back."""
    for plane in range(3):
        side = luma if plane == 0 else chroma if plane == 1 else cr_of(chroma)
        side = at(side, 0, offset) if direction else at(side, offset, 0)
        width = 16 >> (picture.chroma_shift_x if plane else 0) if direction else 4
        height = 4 if direction else 16 >> (picture.chroma_shift_y if plane else 0)
        copy = at(kept, 0, 16 * plane)
        copy.depth = side.depth
        copy_area(side if restore else copy, copy if restore else side, width, height)
