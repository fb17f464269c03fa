"""Codes one picture, on any thread, once the sequence has planned it."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.sei import checksum_unit
from bitskip.bitstream.nal import frame_unit
from bitskip.encoder.h264.counters import picture_counters
from bitskip.encoder.packet import Packet
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.encoder.h264.headers import Headers, Position
    from bitskip.encoder.h264.intra.user import BlockDecision
    from bitskip.encoder.h264.picture_coder import PictureCoder
    from bitskip.encoder.h264.reference_picture import ReferencePicture
    from bitskip.encoder.options import Options

START_CODE_SIZE = 4


@dataclass(eq=False)
class Job:
    options: Options
    headers: Headers
    position: Position
    qp: int
    coder: PictureCoder
    picture: ReferencePicture
    buffers: set[object]  # that must not be reused until it is done
    block_decision: BlockDecision | None
    reconstruct: bool
    done: threading.Event = field(default_factory=threading.Event)
    size: int = 0

    def __call__(self) -> Packet:
        try:
            packet = self._packet(self._code_slices())
            self.size = len(packet.data)
            return packet
        finally:
            self.picture.release()  # after a failure too, or later pictures would wait for ever
            self.done.set()

    def bits(self) -> int:
        self.done.wait()
        return 8 * self.size

    def _code_slices(self) -> list[bytes]:
        units = []
        for first, end in pairwise(self._slice_starts()):
            header = self.headers.slice_header(first, self.qp, self.position)
            units.append(
                frame_unit(self.coder.code_slice(header, self.qp - self.headers.lowest_qp, first, end))
            )
        if self.block_decision and self.block_decision.error:
            raise self.block_decision.error
        return units

    def _slice_starts(self) -> list[int]:
        """Slices of nearly equal size, in whole rows where there are enough. The last entry is the end."""
        columns, rows = self.headers.width_in_mbs, self.headers.height_in_mbs
        count = min(self.options.slices, columns * rows)
        unit = columns if count <= rows else 1
        return [unit * (columns * rows // unit * index // count) for index in range(count + 1)]

    def _packet(self, slices: list[bytes]) -> Packet:
        headers, is_idr = self.headers, self.position.since_idr == 0
        before = [headers.parameter_sets] if is_idr else []
        reconstruction = None
        if self.reconstruct or self.options.hash:
            y, u, v = self.picture.buffer.crop(0, 0, headers.width, headers.height)
            if self.options.hash:
                before.append(checksum_unit((y, u, v)))
            if self.reconstruct:
                reconstruction = Frame(y, u, v, headers.depth, headers.display)
        slice_bytes = sum(len(unit) - START_CODE_SIZE for unit in slices)
        return Packet(
            data=b"".join(before + slices),
            index=self.position.index,
            kind="I" if is_idr else "P",
            qp=self.qp,
            slice_bytes=slice_bytes,
            squared_error=self.coder.squared_error(headers.width, headers.height),
            counters=picture_counters(*self.coder.tallies(), slice_bytes, headers.abs and is_idr),
            reconstruction=reconstruction,
        )
