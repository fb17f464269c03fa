"""Collects the `BlockData` of a picture: planes and motion while it is decoded, the rest from its record."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.hevc.parse.parser import Parser
from cython.cimports.bitskip.bitstream.hevc.record import UNUSED, Record, Vector, cell_index
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.hevc.canvas import Canvas
from cython.cimports.libc.stdint import int32_t

from bitskip.decoder.hevc.block_maps import block_data

if TYPE_CHECKING:
    from collections.abc import Container

    from bitskip.bitstream.fields import Header
    from bitskip.picture.blocks import BlockData
    from bitskip.picture.memory import Array
    from bitskip.reconstruction.hevc.references import Reference

TAP_NAMES = ("coefficients", "prediction", "residual", "unfiltered")  # in the order of Canvas.taps
MAPS = {  # the further axes, the type, and the value where nothing is written
    "bits": ((), np.float32, 0),
    "partition": ((2,), np.uint8, 0),
    "vectors": ((2, 2), np.int16, 0),
    "references": ((2,), np.int32, -1),
    "field": ((), np.uint8, 0),
    "reference_fields": ((2,), np.uint8, 0),
    "abs_modes": ((9,), np.int8, -1),
    "abs_rank": ((), np.int8, -1),
}


class BlockExport:
    sps: Header
    wanted: Container[str]
    arrays: dict[str, Any]
    indices: cython.p_int  # of the picture in each slot
    vectors: Vector
    references: cython.p_int
    partition: cython.p_uchar

    def __init__(self, sps: Header, wanted: Container[str], slots: list[Reference]) -> None:
        self.sps, self.wanted, self.arrays = sps, wanted, {}
        width, height = sps.pic_width_in_luma_samples, sps.pic_height_in_luma_samples
        for name in TAP_NAMES:
            if name in wanted:
                self.arrays[name] = tuple(
                    [np.zeros((height // step, width // step), np.int16) for step in (1, 2, 2)]
                )
        for name, (axes, kind, value) in MAPS.items():
            if name in wanted:
                self.arrays[name] = np.full((height // 4, width // 4, *axes), value, kind)
        for slot, reference in enumerate(slots):
            self.indices[slot] = reference.picture.index if reference.picture else -1
        self.vectors = cython.cast(cython.pointer[Vector], self._memory("vectors"))
        self.references = cython.cast(cython.pointer[int32_t], self._memory("references"))
        self.partition = cython.cast(cython.p_uchar, self._memory("partition"))

    def _memory(self, name: str) -> cython.p_void:
        return address_of(self.arrays[name]) if name in self.arrays else cython.NULL

    def attach(self, canvas: Canvas, parser: Parser) -> None:
        parser.bits = cython.cast(cython.p_float, self._memory("bits"))
        for kind in range(4):
            planes = self.arrays.get(TAP_NAMES[kind])
            canvas.is_tapped = canvas.is_tapped or planes is not None
            for component in range(3):
                memory = address_of(planes[component]) if planes else cython.NULL
                canvas.taps[kind][component] = cython.cast(cython.p_short, memory)

    def add_motion(self, record: Record) -> None:
        """That of the current tree unit."""
        for i in range(record.block_count):
            block = record.blocks + i
            for row in range(block.height >> 2):
                first = cell_index(record, block.x, block.y + 4 * row)
                for cell in range(first, first + (block.width >> 2)):
                    for side in range(2):
                        slot = block.motion.slots[side]
                        if self.vectors:
                            self.vectors[2 * cell + side] = block.motion.mv[side]
                        if self.references and slot != UNUSED:
                            self.references[2 * cell + side] = self.indices[slot]
                    if self.partition:
                        self.partition[2 * cell], self.partition[2 * cell + 1] = block.width, block.height

    def finish(self, cells: Array, holes: list[int]) -> BlockData:
        return block_data(self.sps, cells, self.arrays, self.wanted, holes)
