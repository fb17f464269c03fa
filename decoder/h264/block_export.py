"""Makes BlockData: maps from a decoded picture's records, and planes while its macroblocks are decoded."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_BLOCKS,
    CB_DC_BLOCK,
    I_16X16,
    I_PCM,
    LUMA_DC_BLOCK,
    NO_SLICE,
    SHAPE_8X8,
    Levels,
    Macroblock,
    Residual,
    Vector,
    first_block_of,
    is_coded,
    is_intra,
    quadrant_of,
    shape_height,
    shape_width,
)
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser
from cython.cimports.bitskip.decoder.h264.picture_buffer import address_of
from cython.cimports.bitskip.decoder.h264.sample_export import export_prediction, export_residual, read_out
from cython.cimports.bitskip.decoder.h264.samples import References, Scaling, Target
from cython.cimports.bitskip.decoder.h264.slice_setup import picture_of
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy, memset

from bitskip.picture.blocks import BlockData, BlockType

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.block_export import (
        COEFFICIENTS,
        PREDICTION,
        RESIDUAL,
        UNFILTERED,
        Maps,
    )

    from bitskip.decoder.h264.pictures import DecodedPicture

PLANE_NAMES = ("coefficients", "prediction", "residual", "unfiltered")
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
}
TYPE_OF_KIND = [
    int(BlockType[name]) for name in ("INTRA", "INTRA", "INTRA", "PCM", "INTER", "SKIP", "SKIP", "DIRECT")
]
CONCEALED = int(BlockType.CONCEALED)
INTRA_SIZES = [4, 8, 16, 16]


class BlockExport:
    """The arrays with these names, for one picture."""

    maps: Maps
    planes: Any
    indices: list[int]

    def __init__(self, names: frozenset[str], decoded: DecodedPicture) -> None:
        self.owner, self.picture = decoded, picture_of(decoded)
        width, height = self.picture.width_in_mbs, self.picture.height_in_mbs
        self.counts = np.zeros(width * height, np.int32)
        self.bit_counts = cython.cast(cython.pointer(int32_t), address_of(self.counts))
        self.arrays: dict[str, Any] = {}
        for name, (dtype, cell) in MAP_CELLS.items():
            if name in names:
                self.arrays[name] = np.empty((4 * height, 4 * width, *cell), dtype)
        self.wants_planes = not names.isdisjoint(PLANE_NAMES)
        for which, name in enumerate(PLANE_NAMES):
            if name in names:
                self.arrays[name] = tuple(
                    [np.zeros((size * height, size * width), np.int32) for size in (16, 8, 8)]
                )
                for component in range(3):
                    self.planes[which][component] = cython.cast(
                        Levels, address_of(self.arrays[name][component])
                    )

    def finish(self, crop: tuple[int, int]) -> BlockData:
        maps, width = cython.address(self.maps), self.picture.width_in_mbs
        maps.type = cython.cast(cython.p_uchar, self.map_of("type"))
        maps.partition = cython.cast(cython.p_uchar, self.map_of("partition"))
        maps.transform_size = cython.cast(cython.p_uchar, self.map_of("transform_size"))
        maps.intra_mode = cython.cast(cython.p_schar, self.map_of("intra_mode"))
        maps.chroma_mode = cython.cast(cython.p_schar, self.map_of("chroma_mode"))
        maps.abs_skipped = cython.cast(cython.p_uchar, self.map_of("abs_skipped"))
        maps.qp = cython.cast(cython.p_schar, self.map_of("qp"))
        maps.bits = cython.cast(cython.p_float, self.map_of("bits"))
        maps.vectors = cython.cast(cython.pointer(Vector), self.map_of("vectors"))
        maps.references = cython.cast(cython.pointer(int32_t), self.map_of("references"))
        for number, index in enumerate([-1, *self.owner.reference_indices]):
            self.indices[number] = index
        with cython.nogil:
            for y in range(self.picture.height_in_mbs):
                for x in range(width):
                    self.fill_maps(
                        self.picture.macroblocks + y * width + x, 16 * y * width + 4 * x, 4 * width
                    )
        return BlockData(crop, 16, **self.arrays)

    def map_of(self, name: str) -> int:
        return address_of(self.arrays[name]) if name in self.arrays else cython.NULL

    def fill_maps(self, mb: Macroblock, cell: int, stride: int) -> None:
        maps = cython.address(self.maps)
        is_made_up = bool(mb.slice == NO_SLICE)
        if maps.type:
            fill_bytes(maps.type + cell, stride, CONCEALED if is_made_up else TYPE_OF_KIND[mb.kind])
        if maps.qp:
            fill_bytes(maps.qp + cell, stride, 0 if is_made_up else mb.qp - 6 * (self.picture.luma.depth - 8))
        if maps.transform_size:
            size = 0 if is_made_up or mb.kind == I_PCM else 4 << mb.transform_8x8
            fill_bytes(maps.transform_size + cell, stride, size)
        if maps.chroma_mode:
            has_mode = bool(mb.kind < I_PCM and not self.picture.monochrome)
            fill_bytes(maps.chroma_mode + cell, stride, mb.chroma_mode if has_mode else -1)
        self.fill_motion(mb, cell, stride)
        if maps.partition or maps.intra_mode or maps.abs_skipped or maps.bits:
            for block in range(16):
                self.fill_details(mb, block, cell + (block >> 2) * stride + (block & 3))

    def fill_motion(self, mb: Macroblock, cell: int, stride: int) -> None:
        row = cython.declare(Vector[8])
        indices = cython.declare(cython.int[8])
        for y in range(4 if self.maps.vectors else 0):
            for x in range(4):
                row[2 * x], row[2 * x + 1] = mb.vectors[0][4 * y + x], mb.vectors[1][4 * y + x]
            memcpy(self.maps.vectors + 2 * (cell + y * stride), row, cython.sizeof(row))
        for half in range(2 if self.maps.references else 0):
            for index in range(8):
                indices[index] = self.indices[1 + mb.ref_pictures[index & 1][2 * half + (index >> 2)]]
            for y in range(2 * half, 2 * half + 2):
                memcpy(self.maps.references + 2 * (cell + y * stride), indices, cython.sizeof(indices))

    def fill_details(self, mb: Macroblock, block: int, cell: int) -> None:
        maps = cython.address(self.maps)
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
        if maps.bits:
            maps.bits[cell] = self.bit_counts[mb - self.picture.macroblocks] / 16.0

    def add_macroblock(
        self, parser: SliceParser, target: Target, references: References, scaling: Scaling
    ) -> None:
        """Right after it is reconstructed."""
        values = cython.declare(int32_t[384])
        if self.planes[COEFFICIENTS][0]:
            place_levels(values, parser.mb, cython.address(parser.residual))
            self.store(COEFFICIENTS, values, target)
        if self.planes[PREDICTION][0]:
            export_prediction(values, target, references, parser.mb, parser.around.intra_available)
            self.store(PREDICTION, values, target)
        if self.planes[RESIDUAL][0]:
            export_residual(values, target, scaling, parser.mb, cython.address(parser.residual))
            self.store(RESIDUAL, values, target)
        if self.planes[UNFILTERED][0]:
            read_out(values, target, 0)
            self.store(UNFILTERED, values, target)

    def store(self, which: int, values: Levels, target: Target) -> None:
        for component in range(3):
            size = 8 if component else 16
            stride = size * self.picture.width_in_mbs
            place_block(
                self.planes[which][component] + size * (target.y * stride + target.x), stride, values, size
            )
            values += size * size


def fill_bytes(cells: int, stride: int, value: int) -> None:
    for y in range(4):
        memset(cython.cast(cython.p_uchar, cells) + y * stride, value, 4)


def place_block(values: Levels, stride: int, levels: Levels, size: int) -> None:
    for y in range(size):
        memcpy(values + y * stride, levels + y * size, 4 * size)


def place_levels(values: Levels, mb: Macroblock, residual: Residual) -> None:
    """Levels that have a DC transform of their own go, in raster order, to the first places of the blocks."""
    memset(values, 0, 384 * 4)
    for block in range(16):
        corner = values + 16 * (block & 12) + 4 * (block & 3)
        if is_coded(mb, block) and not mb.transform_8x8:
            place_block(corner, 16, residual.luma + 16 * block, 4)
        elif is_coded(mb, block) and block == first_block_of(quadrant_of(block)):
            place_block(corner, 16, residual.luma + 64 * quadrant_of(block), 8)
        if is_coded(mb, LUMA_DC_BLOCK):
            corner[0] = residual.luma_dc[block]
    for index in range(8):
        plane, block = index >> 2, index & 3
        corner = values + 256 + 64 * plane + 16 * (block & 2) + 4 * (block & 1)
        if is_coded(mb, CB_BLOCKS + index):
            place_block(corner, 8, residual.chroma[plane] + 16 * block, 4)
        if is_coded(mb, CB_DC_BLOCK + plane):
            corner[0] = residual.chroma_dc[plane][block]
