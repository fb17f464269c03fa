"""Codes one plan, on any thread."""

from __future__ import annotations

import math
import threading
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from bitskip.bitstream.cabac.stuffing import zero_words
from bitskip.bitstream.h264.headers.sei import checksum_unit
from bitskip.bitstream.hdr import hdr_unit
from bitskip.bitstream.nal import frame_unit
from bitskip.encoder.h264.counters import picture_counters
from bitskip.encoder.h264.picture_coder import PictureCoder
from bitskip.encoder.h264.toolkit import Toolkit
from bitskip.encoder.packet import Packet
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.encoder.h264.planning.plan import PicturePlan
    from bitskip.encoder.h264.rate_control.vbv import Turn
    from bitskip.encoder.h264.sequence import SequenceEncoder

START_CODE_SIZE = 4


class Size:
    """Of a picture that may not be coded yet. Rate control keeps it for longer than the picture's memory."""

    def __init__(self) -> None:
        self.is_known, self.bytes = threading.Event(), 0

    def bits(self) -> int:
        self.is_known.wait()
        return 8 * self.bytes


class Job:
    def __init__(self, sequence: SequenceEncoder, plan: PicturePlan, turn: Turn | None) -> None:
        self._sequence, self._setup, self._plan, self._turn = sequence, sequence.setup, plan, turn
        self.size = Size()

    def __call__(self) -> Packet:
        assert self._plan.picture
        try:
            packet = self._code_to_fit(self._turn) if self._turn else self._code(0)
            self.size.bytes = len(packet.data)
            return packet
        finally:  # after a failure too, or later pictures would wait for ever
            self._plan.picture.memory.release()
            self._sequence.spare_sources.append(self._plan.source)
            self.size.is_known.set()
            if self._turn:
                self._turn.end(8 * self.size.bytes)

    def _code_to_fit(self, turn: Turn) -> Packet:
        """Coarser and coarser, until the decoder's buffer holds it. No other picture has seen it yet."""
        plan, extra = self._plan, 0.0
        assert plan.picture
        while True:
            packet = self._code(extra)
            if (step := turn.qp_step(8 * len(packet.data), plan.finest_qp + extra, plan.index)) is None:
                return packet
            extra += step
            plan.picture.buffer.reset()

    def coder(self, extra_qp: float) -> tuple[PictureCoder, Toolkit, int]:
        """With the QP of the slice headers, which is the mean of the plan's."""
        setup, plan, sequence = self._setup, self._plan, self._sequence
        tools = Toolkit(setup, plan)
        coder = PictureCoder(setup, sequence.settings, plan, tools, sequence.cancelled)
        base = mean = plan.qp + extra_qp
        if plan.choices.qp is not None:
            coder.set_qps(extra_qp - setup.lowest_qp, plan.choices.qp, is_exact=True)
        else:
            coder.set_qps(
                base - setup.lowest_qp, plan.qp_offsets, is_exact=not (setup.aq_strength or setup.mbtree)
            )
            if plan.qp_offsets is not None:
                mean += int((16 * plan.qp_offsets).astype(np.int32).sum()) / 16 / setup.macroblocks
        qp = min(max(math.floor(mean + 0.625), setup.lowest_qp), 51)  # as the macroblocks round it
        return coder, tools, qp

    def _code(self, extra_qp: float) -> Packet:
        setup, plan, sequence = self._setup, self._plan, self._sequence
        coder, tools, qp = self.coder(extra_qp)
        shared, headers = plan.header, sequence.headers
        if setup.abs_format and plan.kind == "I":
            shared = {**shared, "abs_fixed_qp_flag": coder.use_abs(headers.sps, headers.pps)}
        slices, header_lengths = [], []
        for first, end in pairwise(self._slice_starts()):
            header = headers.slice_header(shared, first, qp)
            slices.append(
                coder.code_slice(header, qp - setup.lowest_qp, shared["cabac_init_idc"], first, end)
            )
            header_lengths.append(header.length)
        tools.raise_errors()
        if setup.abs_prefix.get("tool_filter_flag"):
            from bitskip.encoder.h264.tool_filter import filter_if_better, with_last_flag_set

            if filter_if_better(setup, plan, qp):
                slices = list(map(with_last_flag_set, slices, header_lengths))
        slices = list(map(frame_unit, slices))
        size = sum(len(unit) - START_CODE_SIZE for unit in slices)
        slices[-1] += zero_words(coder.bins(), size, 384 * setup.depth * setup.macroblocks)
        return self._packet(coder, slices, qp)

    def _slice_starts(self) -> list[int]:
        """Slices of nearly equal size, in whole rows where there are enough. The last entry is the end."""
        count, total = self._setup.slices, self._setup.macroblocks
        unit = self._setup.width_in_mbs if count <= self._setup.height_in_mbs else 1
        return [unit * (total // unit * index // count) for index in range(count + 1)]

    def _packet(self, coder: PictureCoder, slices: list[bytes], qp: int) -> Packet:
        setup, plan, is_idr = self._setup, self._plan, self._plan.kind == "I"
        assert plan.picture
        before = [self._sequence.headers.parameter_sets] if is_idr else []
        if self._turn:
            before.append(self._turn.timing_unit(self._sequence.headers.sps))
        if is_idr:
            before.append(hdr_unit(setup.display.hdr, "h264"))
        reconstruction, has_checksum = None, setup.options.hash or setup.options.tool
        if self._sequence.reconstruct or has_checksum:
            y, u, v = plan.picture.buffer.crop(0, 0, setup.width, setup.height)
            if has_checksum:
                before.append(checksum_unit((y, u, v)))
            if self._sequence.reconstruct:
                reconstruction = Frame(y, u, v, setup.depth, setup.display, time=plan.time)
        slice_bytes = sum(len(unit) - START_CODE_SIZE for unit in slices)
        return Packet(
            data=b"".join(before + slices),
            index=plan.index,
            kind=plan.kind,
            qp=qp,
            slice_bytes=slice_bytes,
            squared_error=coder.squared_error(setup.width, setup.height),
            counters=picture_counters(*coder.tallies(), slice_bytes, setup.abs_format, coder.standard_bytes),
            reconstruction=reconstruction,
            pts=plan.pts,
            dts=plan.dts,
        )
