"""8.7 in MBAFF. Only where frame and field macroblocks meet does it differ from other pictures."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import NO_SLICE, Macroblock, is_coded
from cython.cimports.bitskip.picture.h264.kernels import Thresholds
from cython.cimports.bitskip.picture.plane import Plane, at, cr_of, field_of, plane_over
from cython.cimports.bitskip.reconstruction.h264.deblocking import (
    TOP_EDGE,
    VERTICAL_EDGES,
    filter_edges,
    filtered_neighbour,
    find_edges,
    is_strong,
    set_thresholds,
)
from cython.cimports.bitskip.reconstruction.h264.formats.edge_filter import (
    filter_by_component,
    has_fused_kernel,
)
from cython.cimports.bitskip.reconstruction.h264.picture_buffer import pad_lines
from cython.cimports.bitskip.reconstruction.h264.samples import Picture, chroma_at, prefetch_ahead, record_at
from cython.cimports.libc.stdint import uint16_t, uint32_t
from cython.cimports.libc.string import memcpy


def finish_pairs(frame: Picture, y: int) -> int:
    deblock_pairs(frame, y)
    end = 32 * y + (32 if 2 * y + 2 == frame.height_in_mbs else 24)
    pad_lines(frame, max(32 * y - 8, 0), end)
    return end


def deblock_pairs(frame: Picture, y: int) -> None:
    for x in range(frame.width_in_mbs):
        top = record_at(frame, x, 2 * y)
        if top.filter_idc != 1 and top.slice != NO_SLICE:
            for is_bottom in range(2):
                prefetch_ahead(frame, 16 * x, 32 * y + 16 * is_bottom, x)
                deblock_paired(frame, x, y, is_bottom)


def deblock_paired(frame: Picture, x: int, y: int, is_bottom: int) -> None:
    stride = frame.record_stride
    mb = cython.declare(cython.pointer[cython.const[Macroblock]], record_at(frame, x, 2 * y + is_bottom))
    luma, chroma = at(frame.luma, 16 * x, 32 * y), chroma_at(frame, 16 * x, 32 * y)
    if mb.is_field:
        luma, chroma = field_of(luma, is_bottom), field_of(chroma, is_bottom)
    elif is_bottom:
        luma, chroma = at(luma, 0, 16), at(chroma, 0, 16 >> frame.chroma_shift_y)

    left = filtered_neighbour(mb, mb - 1) if x else mb
    if left.is_field != mb.is_field:
        filter_mixed_left(frame, luma, chroma, mb, left - is_bottom * stride, is_bottom)
        left = mb
    top = mb
    if is_bottom and not mb.is_field:
        top = mb - stride
    elif y:
        top = mb - (1 + is_bottom) * stride  # the bottom macroblock of the pair above
        top = filtered_neighbour(mb, mb - 2 * stride if mb.is_field and top.is_field else top)

    edges = find_edges(frame, mb, left, top)
    if top.is_field != mb.is_field:
        edges.filtered |= TOP_EDGE  # motion of frames and of fields always differs
    if top.is_field and not mb.is_field:  # each of the two fields above has its own edge
        vertical = edges
        vertical.filtered &= VERTICAL_EDGES
        filter_edges(frame, luma, chroma, mb, left, top, vertical)
        for parity in range(2):
            field = top - (1 - parity) * stride
            outer = find_edges(frame, mb, mb, field)
            outer.filtered = TOP_EDGE
            filter_edges(frame, field_of(luma, parity), field_of(chroma, parity), mb, mb, field, outer)
        edges.filtered &= ~(VERTICAL_EDGES | TOP_EDGE)
    if edges.filtered:
        filter_edges(frame, luma, chroma, mb, left, top, edges)


def mixed_bS(mb: Macroblock, other: Macroblock, is_bottom: int, half: int) -> int:
    """Of the eight lines that `other` is beside: a byte for each two."""
    if is_strong(mb) or is_strong(other):
        return 0x04040404
    bS = cython.declare(uint32_t, 0)
    for quarter in range(4):
        own_row = 2 * half + (quarter >> 1) if mb.is_field else quarter
        other_row = quarter if mb.is_field else 2 * is_bottom + (quarter >> 1)
        bS |= (2 if is_coded(mb, 4 * own_row) or is_coded(other, 4 * other_row + 3) else 1) << 8 * quarter
    return bS


def half_of(plane: Plane, height: int, is_field: bool, half: int) -> Plane:
    """The lines of a macroblock that lie beside one macroblock of a pair of the other kind."""
    return at(plane, 0, half * height >> 1) if is_field else field_of(plane, half)


def every_other(plane: Plane) -> Plane:
    return field_of(plane, False)


def copy_lines(target: Plane, source: Plane, count: int) -> None:
    """Four samples on either side of the edge."""
    target, source = at(target, -4, 0), at(source, -4, 0)
    for y in range(count):
        if source.depth == 8:
            memcpy(at(target, 0, y).samples, at(source, 0, y).samples, 8)
        else:
            memcpy(at(target, 0, y).samples, at(source, 0, y).samples, 16)


def filter_mixed_left(
    frame: Picture, luma: Plane, chroma: Plane, mb: Macroblock, left_pair: Macroblock, is_bottom: int
) -> None:
    """Each half of the lines is spread over a whole edge in a buffer, for the usual kernels to filter."""
    buffer, thresholds = cython.declare(uint16_t[512]), cython.declare(Thresholds[3])
    spread_luma = at(plane_over(buffer, 16, luma.depth), 4, 0)
    spread_chroma = at(plane_over(buffer + 256, 16, chroma.depth), 4, 0)
    rows = 8 >> frame.chroma_shift_y
    for half in range(2):
        other = left_pair + half * frame.record_stride
        if not set_thresholds(thresholds, frame, mb, other):
            continue
        luma_lines = half_of(luma, 16, mb.is_field, half)
        chroma_lines = half_of(chroma, 2 * rows, mb.is_field, half)
        copy_lines(every_other(spread_luma), luma_lines, 8)
        copy_lines(every_other(spread_chroma), chroma_lines, rows)
        copy_lines(every_other(cr_of(spread_chroma)), cr_of(chroma_lines), rows)
        bS = mixed_bS(mb, other, is_bottom, half)
        if has_fused_kernel(frame) and not (mb.is_lossless | other.is_lossless):
            frame.kernels.filter_edge[0](spread_luma, spread_chroma, 0, bS, thresholds)
        else:
            filter_by_component(frame, spread_luma, spread_chroma, 0, 0, bS, thresholds, mb, other)
        copy_lines(luma_lines, every_other(spread_luma), 8)
        copy_lines(chroma_lines, every_other(spread_chroma), rows)
        copy_lines(cr_of(chroma_lines), every_other(cr_of(spread_chroma)), rows)
