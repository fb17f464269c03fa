"""Decides the record of one picture, without the GIL."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bitskip.bitstream.hevc.contexts import initialise_contexts
from cython.cimports.bitskip.bitstream.hevc.cursor import Cursor, enter_tree_unit, leave_tree_unit
from cython.cimports.bitskip.bitstream.hevc.picture import CodedPicture, slice_of
from cython.cimports.bitskip.bitstream.hevc.record import tree_square
from cython.cimports.bitskip.encoder.hevc.offsets import decide_offsets
from cython.cimports.bitskip.encoder.hevc.pruning import LIMIT_UNIT
from cython.cimports.bitskip.encoder.hevc.quadtree import decide_quadtree
from cython.cimports.bitskip.encoder.hevc.search import Search
from cython.cimports.bitskip.encoder.hevc.steering import follow_user, set_qp
from cython.cimports.bitskip.picture.distortion import distortion_for
from cython.cimports.bitskip.picture.hevc.samples import Samples
from cython.cimports.bitskip.picture.memory import address_of
from cython.cimports.bitskip.reconstruction.hevc.canvas import open_canvas
from cython.cimports.bitskip.reconstruction.hevc.deblocking import STRIPE, deblock_stripe
from cython.cimports.bitskip.reconstruction.hevc.offsets import offset_row
from cython.cimports.bitskip.reconstruction.hevc.strengths import mark_edges
from cython.cimports.libc.stdint import int64_t

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from bitskip.bitstream.fields import Header
    from bitskip.encoder.hevc.presets import Preset


class PictureEncoder:
    """`source` has the coded size. Every slice has the values of `header`."""

    picture: CodedPicture
    source: Samples
    samples: Samples
    header: Header
    memory: object
    maps: object
    search: Search
    cursor: Cursor

    def __init__(self, sps: Header, pps: Header, header: Header, preset: Preset, source: Samples) -> None:
        self.picture, self.source, self.header = CodedPicture(sps, pps, keep_levels=True), source, header
        tools = cython.address(self.picture.record.tools)
        self.samples = Samples(tools.width, tools.height, tools.depths[0], tools.depths[1])
        self.cursor.record = cython.address(self.picture.record)
        search, qp = cython.address(self.search), slice_of(header, pps, 0).qp
        self.memory = open_canvas(cython.address(search.canvas), self.cursor.record)
        search.canvas.planes = self.samples.planes
        search.source = self.source.planes
        search.depth = tools.depths[0]
        search.distortion = distortion_for(search.depth)
        set_qp(search, qp, qp)
        self._set_effort(preset)

    def _set_effort(self, preset: Preset) -> None:
        effort = cython.address(self.search.effort)
        effort.margin, effort.likely_modes = preset.margin, preset.likely_modes
        effort.pruning_log2, effort.chroma_candidates = preset.pruning_log2, preset.chroma_candidates
        effort.pruning_limit = round(LIMIT_UNIT * preset.pruning_limit)
        effort.pruning_limit_8x8 = round(LIMIT_UNIT * preset.pruning_limit_8x8)
        effort.quartering_bits = preset.quartering_bits
        effort.exact_trials, effort.gives_up = preset.exact_trials, preset.gives_up
        for log2, count in enumerate(preset.candidates, 2):
            effort.candidates[log2] = count
        for log2, count in enumerate(preset.merge_limits, 4):
            effort.merge_limits[log2] = count

    def follow(
        self, qps: NDArray[np.float32], lambda_qps: NDArray[np.float32], modes: NDArray[np.int64] | None
    ) -> None:
        """The user's maps, as `UserMaps` describes them."""
        user, tools = cython.address(self.search.user), cython.address(self.picture.record.tools)
        rows, user.columns = (tools.height + 15) // 16, (tools.width + 15) // 16
        for given in (qps, lambda_qps):
            if given.shape != (rows * user.columns,) or given.dtype != np.float32:
                raise ValueError("there must be one QP for each 16x16 block")
        if modes is not None and (modes.shape != (4 * rows, 4 * user.columns) or modes.dtype != np.int64):
            raise ValueError("there must be one set of modes for each 4x4 block")
        self.maps = qps, lambda_qps, modes
        user.qps = cython.cast(cython.p_float, address_of(qps))
        user.lambda_qps = cython.cast(cython.p_float, address_of(lambda_qps))
        if modes is not None:
            user.modes = cython.cast(cython.pointer(int64_t), address_of(modes))

    def decide_slice(self, count: int, cancelled: NDArray[np.uint8]) -> None:
        """The next `count` tree units, or fewer once `cancelled[0]` is set."""
        end = cython.declare(cython.int, min(self.cursor.order + count, len(self.picture.scan)))
        flag = cython.cast(cython.p_uchar, address_of(cancelled))
        self.cursor.slice = slice_of(self.header, self.picture.pps, self.cursor.order)
        with cython.nogil:
            self._decide_slice(end, flag)

    def _decide_slice(self, end: int, cancelled: cython.p_uchar) -> None:
        cursor, contexts = cython.address(self.cursor), cython.address(self.search.sink.contexts)
        while cursor.order < end and not cancelled[0]:
            decide_quadtree(cython.address(self.search), enter_tree_unit(cursor, contexts))
            leave_tree_unit(cursor, contexts)

    def filter(self) -> None:
        """After the last slice: deblocks, then decides and applies the offsets."""
        canvas = cython.address(self.search.canvas)
        with cython.nogil:
            for address in range(self.cursor.order):
                mark_edges(canvas, address)
            for stripe in range((canvas.record.tools.height + STRIPE - 1) // STRIPE):
                deblock_stripe(canvas, STRIPE * stripe)
            self._decide_offsets()
            for row in range(canvas.record.rows):
                offset_row(canvas, row)

    def _decide_offsets(self) -> None:
        record = self.cursor.record
        for address in range(self.cursor.order):
            slice = record.tree_units[address].slice
            if slice.address == address:
                initialise_contexts(cython.address(self.search.sink.contexts), slice.init_type, slice.qp)
            follow_user(cython.address(self.search), tree_square(record, address))
            decide_offsets(cython.address(self.search), address)

    def squared_error(self, component: int, width: int, height: int) -> int:
        """Over the top left of a plane."""
        rows, columns = self.source.arrays[component][:height, :width].shape
        index = cython.declare(cython.int, component)
        return self.search.distortion.plane_ssd(
            self.search.source[index], self.samples.planes[index], columns, rows
        )

    def counters(self) -> dict[str, int]:
        counts = cython.address(self.search.counts)
        counters = {"rd_costs": counts.rd_costs, "satds": counts.satds}
        for log2 in range(3, 7):
            counters[f"candidates.{1 << log2}x{1 << log2}"] = counts.candidates[log2]
            counters[f"dropped.{1 << log2}x{1 << log2}"] = counts.dropped[log2]
        return counters
