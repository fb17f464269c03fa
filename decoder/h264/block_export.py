"""Makes BlockData. Its planes and bit counts are collected while the macroblocks are decoded."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.bitskip.bitstream.h264.abs.syntax import TOOL_BLOCKS, rank_of
from cython.cimports.bitskip.bitstream.h264.macroblock import (
    I_8X8,
    Levels,
    first_block_of,
    is_intra,
    quadrant_of,
)
from cython.cimports.bitskip.bitstream.h264.parser import SliceParser
from cython.cimports.bitskip.picture.h264.formats import chroma_height, chroma_width
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_444
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.picture.plane import plane_over, sample
from cython.cimports.bitskip.reconstruction.h264.level_planes import place_levels
from cython.cimports.bitskip.reconstruction.h264.sample_export import (
    export_prediction,
    export_residual,
    read_out,
)
from cython.cimports.bitskip.reconstruction.h264.samples import (
    BOTTOM_FIELD,
    FRAME,
    References,
    Scaling,
    Target,
)
from cython.cimports.bitskip.reconstruction.h264.scratch import MACROBLOCK_SAMPLES, plane_target
from cython.cimports.bitskip.reconstruction.h264.slice_references import picture_of
from cython.cimports.libc.stdint import int32_t
from cython.cimports.libc.string import memcpy

if TYPE_CHECKING:
    from cython.cimports.bitskip.decoder.h264.block_export import (
        COEFFICIENTS,
        PREDICTION,
        RESIDUAL,
        UNFILTERED,
    )

    from bitskip.picture.blocks import BlockData
    from bitskip.reconstruction.h264.pictures import DecodedPicture

PLANE_TYPES = {"coefficients": "int32", "prediction": "int16", "residual": "int16", "unfiltered": "int16"}


class BlockExport:
    """The arrays with these names, for one picture."""

    planes: Any
    chroma_format: int
    abs_modes: Any
    abs_rank: Any

    def __init__(self, names: frozenset[str], decoded: DecodedPicture) -> None:
        import numpy as np

        self.names, self.owner, self.picture = names, decoded, picture_of(decoded)
        width, height = self.picture.width_in_mbs, self.picture.height_in_mbs
        self.chroma_format = CHROMA_444 if decoded.other_planes else self.picture.chroma_format
        self.counts = np.zeros(width * height, np.int32)
        self.bit_counts = cython.cast(cython.pointer(int32_t), address_of(self.counts))
        self.arrays: dict[str, Any] = {}
        for which, (name, dtype) in enumerate(PLANE_TYPES.items()):
            if name in names:
                planes = [
                    np.zeros((self.rows(component) * height, self.columns(component) * width), dtype)
                    for component in range(3)
                ]
                self.arrays[name] = tuple(planes)
                for component in range(3):
                    self.planes[which][component] = address_of(planes[component])
        self.wants_planes = bool(self.arrays)
        if "abs_modes" in names:
            self.arrays["abs_modes"] = np.full((4 * height, 4 * width, 9), -1, np.int8)
            self.abs_modes = cython.cast(cython.p_schar, address_of(self.arrays["abs_modes"]))
        if "abs_rank" in names:
            self.arrays["abs_rank"] = np.full((4 * height, 4 * width), -1, np.int8)
            self.abs_rank = cython.cast(cython.p_schar, address_of(self.arrays["abs_rank"]))

    def finish(self, crop: tuple[int, int]) -> BlockData:
        from bitskip.decoder.h264.block_maps import block_maps
        from bitskip.picture.blocks import BlockData

        return BlockData(crop, 16, **block_maps(self.names, self.owner, self.counts), **self.arrays)

    def columns(self, component: int) -> int:
        return chroma_width(self.chroma_format) if component else 16

    def rows(self, component: int) -> int:
        return chroma_height(self.chroma_format) if component else 16

    def add_macroblock(
        self, parser: SliceParser, whole: Target, references: References, scaling: Scaling, plane: int
    ) -> None:
        """Right after it is reconstructed; in 4:4:4, after each of its planes."""
        values = cython.declare(int32_t[MACROBLOCK_SAMPLES])
        prediction = cython.declare(int32_t[MACROBLOCK_SAMPLES])
        mb = parser.mb
        residual = cython.address(parser.residual)
        is_joint = bool(whole.chroma_format == CHROMA_444)
        own = plane_target(whole, plane) if is_joint else whole[0]
        target = cython.address(own)
        is_switched = bool(mb.is_si or (mb.in_switching_slice and not is_intra(mb)))
        if self.planes[COEFFICIENTS][0]:
            place_levels(values, mb, residual, chroma_height(own.chroma_format))
            self.store(COEFFICIENTS, values, target, plane)
        if self.planes[PREDICTION][0] or is_switched:
            has_all = bool(is_joint and not is_intra(mb))
            export_prediction(
                prediction, whole if has_all else target, references, mb, parser.around.intra_available
            )
            if parser.slice.abs_steps & TOOL_BLOCKS and mb.kind <= I_8X8:
                kept = plane_over(cython.cast(cython.p_void, parser.predicted), 256, own.luma.depth)
                for i in range(256):
                    prediction[i] = sample(kept, i, 0)
            self.store(PREDICTION, prediction + (256 * plane if has_all else 0), target, plane)
        if is_switched:  # its residual is never apart from its prediction
            read_out(values, target, 0)
            for i in range(384):
                values[i] -= prediction[i]
        elif self.planes[RESIDUAL][0]:
            export_residual(values, target, scaling, mb, residual)
        self.store(RESIDUAL, values, target, plane)
        if self.planes[UNFILTERED][0]:
            read_out(values, target, 0)
            self.store(UNFILTERED, values, target, plane)

    def add_lists(self, parser: SliceParser, target: Target) -> None:
        """Of a macroblock with late modes."""
        for block in range(16):
            list = parser.lists[first_block_of(quadrant_of(block)) if parser.mb.kind == I_8X8 else block]
            cell = 4 * ((4 * target.y + (block >> 2)) * self.picture.width_in_mbs + target.x) + (block & 3)
            if self.abs_modes:
                memcpy(self.abs_modes + 9 * cell, list.modes, list.count)
            if self.abs_rank and list.count:
                self.abs_rank[cell] = rank_of(cython.address(list), parser.mb.intra_modes[block])

    def store(self, which: int, values: Levels, target: Target, plane: int) -> None:
        """A field's samples go to its own lines. Its levels stay together, where the maps have it."""
        if not self.planes[which][0]:
            return
        is_field = 1 if target.structure != FRAME else 0
        is_bottom = 1 if target.structure == BOTTOM_FIELD else 0
        for component in range(plane, plane + 1 if self.chroma_format == CHROMA_444 else 3):
            width, height = self.columns(component), self.rows(component)
            stride, first = width * self.picture.width_in_mbs, height * target.y << is_field
            for y in range(height):
                if which == COEFFICIENTS:
                    levels = cython.cast(Levels, self.planes[which][component])
                    levels += (first + is_bottom * height + y) * stride + width * target.x
                    for x in range(width):
                        levels[x] = values[x]
                else:
                    samples = cython.cast(cython.p_short, self.planes[which][component])
                    samples += (first + is_bottom + (y << is_field)) * stride + width * target.x
                    for x in range(width):
                        samples[x] = values[x]
                values += width
