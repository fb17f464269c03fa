"""Makes BlockData. Its planes and bit counts are collected while the macroblocks are decoded."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    CB_BLOCKS,
    CB_DC_BLOCK,
    LUMA_DC_BLOCK,
    Levels,
    Macroblock,
    Residual,
    first_block_of,
    is_coded,
    quadrant_of,
)
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.h264.sample_export import (
    export_prediction,
    export_residual,
    read_out,
)
from cython.cimports.bitskip.reconstruction.h264.samples import References, Scaling, Target
from cython.cimports.bitskip.reconstruction.h264.slice_references import picture_of
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy, memset

from bitskip.decoder.h264.block_maps import block_maps
from bitskip.picture.blocks import BlockData

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.block_export import (
        COEFFICIENTS,
        PREDICTION,
        RESIDUAL,
        UNFILTERED,
    )

    from bitskip.reconstruction.h264.pictures import DecodedPicture

PLANE_TYPES = {"coefficients": np.int32, "prediction": np.int16, "residual": np.int16, "unfiltered": np.int16}


class BlockExport:
    """The arrays with these names, for one picture."""

    planes: Any

    def __init__(self, names: frozenset[str], decoded: DecodedPicture) -> None:
        self.names, self.owner, self.picture = names, decoded, picture_of(decoded)
        width, height = self.picture.width_in_mbs, self.picture.height_in_mbs
        self.counts = np.zeros(width * height, np.int32)
        self.bit_counts = cython.cast(cython.pointer(int32_t), address_of(self.counts))
        self.arrays: dict[str, Any] = {}
        for which, (name, dtype) in enumerate(PLANE_TYPES.items()):
            if name in names:
                planes = [np.zeros((size * height, size * width), dtype) for size in (16, 8, 8)]
                self.arrays[name] = tuple(planes)
                for component in range(3):
                    self.planes[which][component] = address_of(planes[component])
        self.wants_planes = bool(self.arrays)

    def finish(self, crop: tuple[int, int]) -> BlockData:
        return BlockData(crop, 16, **block_maps(self.names, self.owner, self.counts), **self.arrays)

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
            plane, start = self.planes[which][component], size * (target.y * stride + target.x)
            if which == COEFFICIENTS:
                place_block(cython.cast(Levels, plane) + start, stride, values, size)
            else:
                place_samples(cython.cast(cython.p_short, plane) + start, stride, values, size)
            values += size * size


def place_block(values: Levels, stride: int, levels: Levels, size: int) -> None:
    for y in range(size):
        memcpy(values + y * stride, levels + y * size, 4 * size)


def place_samples(samples: list[int], stride: int, values: Levels, size: int) -> None:
    for y in range(size):
        for x in range(size):
            samples[y * stride + x] = values[y * size + x]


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
