"""What round trips covered, as the decoder saw it: counts by topic, then by item."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bitskip.conformance.fuzzing.round_trip import RoundTrip
from bitskip.media.formats import TITLES
from bitskip.picture.blocks import BlockData, BlockType

# Topics whose items are numbers, with all that a stream can have.
RANGES = {
    "H.264 4x4 modes": range(9),
    "H.264 8x8 modes": range(9),
    "H.264 16x16 modes": range(4),
    "H.264 chroma modes": range(4),
    "H.264 QPs": range(-12, 52),
    "HEVC modes": range(35),
    "HEVC QPs": range(52),
}
ORDER = ("Judges", "Streams", "Pictures", "H.264 blocks", "ABS blocks", "HEVC blocks", *RANGES)


class Coverage:
    def __init__(self) -> None:
        self.counts: defaultdict[str, Counter[Any]] = defaultdict(Counter)

    @classmethod
    def of(cls, trip: RoundTrip) -> Coverage:
        coverage = cls()
        coverage.counts["Judges"].update(trip.judges)
        coverage.counts["Streams"][f"{TITLES[trip.codec]} at {trip.frames[0].depth} bits"] += 1
        for frame in trip.frames:
            assert frame.coding and frame.blocks
            coverage.counts["Pictures"][frame.coding.kind] += 1
            for topic, item in _blocks(frame.blocks, trip.codec):
                coverage.counts[topic][item] += 1
        return coverage

    def add(self, other: Coverage) -> None:
        for topic, counts in other.counts.items():
            self.counts[topic] += counts

    def as_record(self) -> dict[str, dict[str, int]]:
        topics = sorted(self.counts, key=ORDER.index)
        return {topic: {str(item): n for item, n in sorted(self.counts[topic].items())} for topic in topics}

    def lines(self) -> Iterator[tuple[str, str]]:
        """Each topic, with its counts or with the numbers that were never met."""
        for topic in self.as_record():
            counts = self.counts[topic]
            if topic not in RANGES:
                yield topic, ", ".join(f"{item}: {count:,}" for item, count in counts.most_common())
            elif missing := [number for number in RANGES[topic] if number not in counts]:
                yield topic, f"{len(counts)} of {len(RANGES[topic])}; never {_as_ranges(missing)}"
            else:
                yield topic, f"all {len(counts)}"


def _blocks(blocks: BlockData, codec: str) -> Iterator[tuple[str, Any]]:
    """The topics and items of each prediction block."""
    assert blocks.partition is not None
    name = "HEVC" if codec == "hevc" else "H.264"
    widths, heights = blocks.partition[..., 0], blocks.partition[..., 1]
    rows, columns = np.indices(widths.shape)
    starts = (4 * columns % widths == 0) & (4 * rows % heights == 0)
    maps: tuple[NDArray[Any] | None, ...] = (
        *(blocks.type, widths, heights),
        *(blocks.intra_mode, blocks.chroma_mode, blocks.abs_skipped, blocks.qp),
    )
    cells = zip(*(np.asarray(values)[starts].tolist() for values in maps), strict=True)
    for kind, width, height, mode, chroma_mode, is_skipped, qp in cells:
        size = f" {width}x{height}" if kind in (BlockType.INTRA, BlockType.INTER) else ""
        yield f"{name} blocks", f"{BlockType(kind).name.lower()}{size}"
        yield f"{name} QPs", qp
        if mode >= 0:
            yield "HEVC modes" if codec == "hevc" else f"H.264{size} modes", mode
        if mode >= 0 and codec != "hevc":
            yield "H.264 chroma modes", chroma_mode
        if mode >= 0 and codec == "abs":
            yield "ABS blocks", "mode skipped" if is_skipped else "mode sent"


def _as_ranges(numbers: list[int]) -> str:
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    return ", ".join(str(a) if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True))
