"""What a run asks of an encoder."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bitskip.bitstream.nal import units_in
from bitskip.media.clip import read
from bitskip.media.stream import Stream
from bitskip.picture.frame import Frame


class StudyEncoder(ABC):
    """`options` are a variant's, with its "qp" or "crf". The files go into an empty `folder`."""

    def __init__(self, options: dict[str, Any], folder: Path) -> None:
        self.options = options
        self.stream = folder / "stream"
        self.counters: Counter[str] = Counter()

    @classmethod
    @abstractmethod
    def identity(cls, options: dict[str, Any]) -> object:
        """All that decides the stream, apart from the clip and Bitskip's code, as JSON can hold it."""

    @abstractmethod
    def encode(self, frames: Iterator[Frame]) -> float:
        """Writes `stream`, and gives the CPU time in seconds. It may be called again, for a better time."""

    def decode(self) -> Iterator[Frame]:
        with read(self.stream) as frames:
            yield from frames

    def slice_bytes(self) -> int:
        """Of the slice NAL units or, for a codec that has none, of the packets."""
        import av

        with av.open(self.stream) as container:
            video = container.streams.video[0]
            codec = video.codec_context.codec.canonical_name
            if codec not in ("h264", "hevc"):
                return sum(packet.size for packet in container.demux(video))
        with Stream(self.stream) as stream:
            return sum(len(unit.data) for unit in units_in(stream) if _is_slice(unit.data[0], codec))


def _is_slice(header: int, codec: str) -> bool:
    return header >> 1 < 32 if codec == "hevc" else 1 <= header & 31 <= 5
