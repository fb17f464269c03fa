"""A slice segment between the reading of its header and its decoding."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from bitskip.bitstream.trace import element_at, trailing_elements
from bitskip.picture.errors import StreamError

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bitskip.bitstream.fields import Header
    from bitskip.bitstream.nal import NalUnit
    from bitskip.bitstream.rbsp import BitSource


@dataclass(eq=False, repr=False)
class Segment:
    """All that decoding one needs, fixed at the time its header was read."""

    unit: NalUnit
    header: Header
    source: BitSource  # at the slice data
    lists: list[list[int]] = field(default_factory=list)  # of slots; none in a dependent segment

    def check_tail(self, starts: list[int]) -> Iterator[StreamError]:
        """Of what follows the decoded data, and of entry points, given the bits where substreams start."""
        source = self.source
        if source.position <= source.end:
            yield StreamError("stray data follows the last element", bit=source.position)
            if source.trace is not None:
                source.trace.append(element_at(source.rbsp, "stray_data", source.position, source.end, None))
            source.position = source.end
        if source.trace is not None:
            source.trace += trailing_elements(source.rbsp, source.position)
        sizes = [end - start - 1 for start, end in pairwise(map(self.unit.byte_of, starts))]
        if sizes != list(self.header.entry_point_offset_minus1 or ()):
            yield StreamError("the entry points are wrong", element="entry_point_offset_minus1")
