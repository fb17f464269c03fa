"""The maps of BlockData, from a decoded picture's records."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_16X16,
    I_PCM,
    NO_SLICE,
    SHAPE_8X8,
    Macroblock,
    Vector,
    is_intra,
    quadrant_of,
    shape_height,
    shape_width,
)
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_422
from cython.cimports.bitskip.picture.h264.qp import qp_bd_offset
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.h264.samples import TOP_FIELD
from cython.cimports.bitskip.reconstruction.h264.slice_references import picture_of
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy, memset

from bitskip.picture.blocks import BlockType

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.block_maps import Cells, Maps

    from bitskip.reconstruction.h264.pictures import DecodedPicture

MAP_CELLS = {
    "type": (np.uint8, ()),
    "partition": (np.uint8, (2,)),
    "transform_size": (np.uint8, ()),
    "intra_mode": (np.int8, ()),
    "chroma_mode": (np.int8, ()),
    "abs_skipped": (np.bool_, ()),
    "qp": (np.int8, ()),
    "bits": (np.float32, ()),
    "vectors": (np.int16, (2, 2)),
    "references": (np.int32, (2,)),
    "field": (np.uint8, ()),
    "reference_fields": (np.uint8, (2,)),
}
TYPE_OF_KIND = [
    int(BlockType[name]) for name in ("INTRA", "INTRA", "INTRA", "PCM", "INTER", "SKIP", "SKIP", "DIRECT")
]
CONCEALED = int(BlockType.CONCEALED)
INTRA_SIZES = [4, 8, 16, 16]


def block_maps(names: frozenset[str], decoded: DecodedPicture, bit_counts: Any) -> dict[str, Any]:
    """Those with these names. `bit_counts` is an int32 array by macroblock."""
    picture = picture_of(decoded)
    width, height = picture.width_in_mbs, picture.height_in_mbs
    arrays = {
        name: np.empty((4 * height, 4 * width, *cell), dtype)
        for name, (dtype, cell) in MAP_CELLS.items()
        if name in names
    }
    maps = cython.declare(Maps)
    point_at(cython.address(maps), arrays)
    maps.picture = picture
    maps.bit_counts = cython.cast(cython.pointer(int32_t), address_of(bit_counts))
    for number, index in enumerate([-1, *decoded.reference_indices]):
        maps.indices[number] = index
    with cython.nogil:
        for y in range(height):
            for x in range(width):
                mb = picture.macroblocks + y * width + x
                fill_maps(cython.address(maps), mb, 16 * y * width + 4 * x, 4 * width)
    return arrays


def point_at(maps: Maps, arrays: dict[str, Any]) -> int:
    maps.type = cython.cast(cython.p_uchar, map_of(arrays, "type"))
    maps.partition = cython.cast(cython.p_uchar, map_of(arrays, "partition"))
    maps.transform_size = cython.cast(cython.p_uchar, map_of(arrays, "transform_size"))
    maps.intra_mode = cython.cast(cython.p_schar, map_of(arrays, "intra_mode"))
    maps.chroma_mode = cython.cast(cython.p_schar, map_of(arrays, "chroma_mode"))
    maps.abs_skipped = cython.cast(cython.p_uchar, map_of(arrays, "abs_skipped"))
    maps.qp = cython.cast(cython.p_schar, map_of(arrays, "qp"))
    maps.bits = cython.cast(cython.p_float, map_of(arrays, "bits"))
    maps.vectors = cython.cast(cython.pointer(Vector), map_of(arrays, "vectors"))
    maps.references = cython.cast(cython.pointer(int32_t), map_of(arrays, "references"))
    maps.field = cython.cast(cython.p_uchar, map_of(arrays, "field"))
    maps.reference_fields = cython.cast(cython.p_uchar, map_of(arrays, "reference_fields"))
    return 0


def map_of(arrays: dict[str, Any], name: str) -> Cells:
    return address_of(arrays[name]) if name in arrays else cython.NULL


def fill_maps(maps: Maps, mb: Macroblock, cell: int, stride: int) -> None:
    is_made_up = bool(mb.slice == NO_SLICE)
    if maps.type:
        fill_bytes(maps.type + cell, stride, CONCEALED if is_made_up else TYPE_OF_KIND[mb.kind])
    if maps.qp:
        fill_bytes(maps.qp + cell, stride, 0 if is_made_up else mb.qp - qp_bd_offset(maps.picture.luma.depth))
    if maps.transform_size:
        size = 0 if is_made_up or mb.kind == I_PCM else 4 << mb.transform_8x8
        fill_bytes(maps.transform_size + cell, stride, size)
    if maps.chroma_mode:
        has_mode = bool(mb.kind < I_PCM and maps.picture.chroma_format <= CHROMA_422)
        fill_bytes(maps.chroma_mode + cell, stride, mb.chroma_mode if has_mode else -1)
    if maps.field:
        fill_bytes(maps.field + cell, stride, TOP_FIELD + (cell // (4 * stride) & 1) if mb.is_field else 0)
    fill_motion(maps, mb, cell, stride)
    if maps.reference_fields or maps.partition or maps.intra_mode or maps.abs_skipped or maps.bits:
        for block in range(16):
            fill_details(maps, mb, block, cell + (block >> 2) * stride + (block & 3))


def fill_motion(maps: Maps, mb: Macroblock, cell: int, stride: int) -> None:
    row = cython.declare(Vector[8])
    indices = cython.declare(cython.int[8])
    if maps.vectors:
        for y in range(4):
            for x in range(4):
                row[2 * x], row[2 * x + 1] = mb.vectors[0][4 * y + x], mb.vectors[1][4 * y + x]
            memcpy(maps.vectors + 2 * (cell + y * stride), row, cython.sizeof(row))
    if not maps.references:
        return
    for half in range(2):
        for index in range(8):
            indices[index] = maps.indices[1 + (mb.ref_pictures[index & 1][2 * half + (index >> 2)] >> 1)]
        for y in range(2 * half, 2 * half + 2):
            memcpy(maps.references + 2 * (cell + y * stride), indices, cython.sizeof(indices))


def fill_details(maps: Maps, mb: Macroblock, block: int, cell: int) -> None:
    if maps.partition:
        shape = mb.sub_shapes[quadrant_of(block)] if mb.shape == SHAPE_8X8 else mb.shape
        maps.partition[2 * cell] = INTRA_SIZES[mb.kind] if is_intra(mb) else 4 * shape_width(shape)
        maps.partition[2 * cell + 1] = INTRA_SIZES[mb.kind] if is_intra(mb) else 4 * shape_height(shape)
    if maps.intra_mode:
        mode = cython.declare(
            cython.int, mb.intra_16x16_mode if mb.kind == I_16X16 else mb.intra_modes[block]
        )
        maps.intra_mode[cell] = mode if mb.kind < I_PCM else -1
    if maps.abs_skipped:
        maps.abs_skipped[cell] = mb.abs_skipped >> block & 1
    if maps.reference_fields:
        for list in range(2):
            picture = mb.ref_pictures[list][quadrant_of(block)]
            maps.reference_fields[2 * cell + list] = (
                TOP_FIELD + (picture & 1) if mb.is_field and picture >= 0 else 0
            )
    if maps.bits:
        maps.bits[cell] = maps.bit_counts[mb - maps.picture.macroblocks] / 16.0


def fill_bytes(cells: Cells, stride: int, value: int) -> None:
    for y in range(4):
        memset(cython.cast(cython.p_uchar, cells) + y * stride, value, 4)
