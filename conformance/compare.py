"""Finds where two pictures differ, and checks an encoder's packets by decoding them."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bitskip.decoder.codec import Observer
from bitskip.decoder.stream import Decoder
from bitskip.encoder.packet import DisplayOrder
from bitskip.media.planar import shape_of
from bitskip.picture.errors import StreamError, VerificationError
from bitskip.picture.frame import CHROMA_SHIFTS

if TYPE_CHECKING:
    from bitskip.encoder.packet import Packet
    from bitskip.picture.frame import Frame
    from bitskip.picture.tool import Tool


@dataclass(frozen=True)
class Difference:
    text: str
    macroblock: int | None = None  # in raster order, counting 16x16 blocks of the cropped picture
    point: tuple[int, int] | None = None  # the sample's place in luma, as (x, y)


def first_difference(ours: Frame, theirs: Frame, their_name: str) -> Difference | None:
    """The first sample that differs in the first macroblock that has one."""
    if shape_of(ours) != shape_of(theirs):
        return Difference(f"the picture is {shape_of(ours)}, but {shape_of(theirs)} in {their_name}")
    columns = -(-ours.width // 16)
    shifts = [(0, 0), *2 * [CHROMA_SHIFTS[ours.chroma_format]]]
    found = []
    for name, (across, down), a, b in zip("YUV", shifts, ours.planes, theirs.planes, strict=True):
        if not np.array_equal(a, b):
            ys, xs = np.nonzero(a != b)
            addresses = (ys << down) // 16 * columns + (xs << across) // 16
            first = addresses.argmin()
            x, y = int(xs[first]), int(ys[first])
            text = f"{name} at ({x}, {y}) is {a[y, x]}, but {b[y, x]} in {their_name}"
            found.append(Difference(text, int(addresses[first]), (x << across, y << down)))
    return min(found, key=lambda difference: difference.macroblock or 0, default=None)


class _Intolerant(Observer):
    def violation(self, error: StreamError) -> None:
        raise VerificationError(f"the encoder's stream breaks the standard: {error}")


def round_tripped(packets: Iterable[Packet], threads: int = 0, tool: Tool | None = None) -> Generator[Packet]:
    """Passes the packets on, and raises unless each is legal and decodes to its own reconstruction."""
    waiting: deque[Packet] = deque()
    order = DisplayOrder()
    with Decoder(threads=threads, checksums=True, tool=tool, _observer=_Intolerant()) as decoder:
        for packet in packets:
            waiting += order.add(packet)
            _compare(decoder.decode(packet.data), waiting)
            yield packet
        _compare(decoder.flush(), waiting)
    if waiting:
        raise VerificationError(f"frame {waiting[0].index}: the stream does not decode to a picture")


def _compare(frames: Iterator[Frame], waiting: deque[Packet]) -> None:
    try:
        for frame in frames:
            if not waiting:
                raise VerificationError("the stream decodes to more pictures than were encoded")
            packet = waiting.popleft()
            assert packet.reconstruction and frame.coding
            if difference := first_difference(frame, packet.reconstruction, "the encoder's reconstruction"):
                place = StreamError(difference.text, frame=packet.index, macroblock=difference.macroblock)
                raise VerificationError(str(place))
            if frame.coding.checksum_matches is False:
                raise VerificationError(f"frame {packet.index}: the picture does not match its checksum")
    except StreamError as error:
        raise VerificationError(f"the encoder's stream does not decode: {error}") from error
