"""Where each frame of a stream lies, and from where it can be decoded."""

from __future__ import annotations

import itertools
import math
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from bitskip.media.clock import Clock

if TYPE_CHECKING:
    from bitskip.media.containers.track import Place
    from bitskip.picture.hdr import Hdr

NONE = -1


def _numbers() -> array[int]:
    return array("q")


class Entry(NamedTuple):
    """A picture at which decoding can start."""

    picture: int
    piece: int
    parameter_sets: bytes
    place: Place | None


@dataclass
class Index:
    """A piece is a sample of a container, or else an access unit. Pictures are frames in decoding order."""

    starts: array[int] = field(default_factory=_numbers)  # of each piece in the stream, and the stream's end
    disposable: set[int] = field(default_factory=set)  # the pieces that no other picture needs
    cuts: set[int] = field(default_factory=set)  # the pieces at which the stream starts afresh
    offsets: array[int] = field(default_factory=_numbers)  # by picture: of its first slice
    numbers: array[int] = field(default_factory=_numbers)  # by picture: its Coding.index
    ranks: array[int] = field(default_factory=_numbers)  # by picture: its place among the frames, or NONE
    frames: array[int] = field(default_factory=_numbers)  # the pictures that are shown, in output order
    times: array[int] = field(default_factory=_numbers)  # by frame, in units of `tick`; empty if unknown
    tick: Fraction = Fraction(1)
    entries: list[Entry] = field(default_factory=list)
    doubts_start: bool = False  # only a decoder can tell which of the first pictures are output
    doubts_all: bool = False  # or which of any
    codec: str = ""
    fps: Fraction | None = None
    hdr: Hdr | None = None
    damage: str | None = None  # what ended the pass before the end of the file

    def picture_at(self, offset: int) -> int:
        """The one whose first slice is there, or NONE."""
        picture = self.picture_from(offset)
        return picture if picture < len(self.offsets) and self.offsets[picture] == offset else NONE

    def picture_from(self, offset: int) -> int:
        """The first that does not start before that."""
        return bisect_left(self.offsets, offset)

    def entries_for(self, rank: int) -> Iterator[Entry]:
        """Those from which that frame can be reached, from the nearest."""
        picture = self.frames[rank]
        for place in reversed(range(bisect_right(self.entries, picture, key=lambda entry: entry.picture))):
            if self.ranks[self.entries[place].picture] <= rank:  # or it is a leading picture
                yield self.entries[place]

    def show(self, frames: list[tuple[int, int | None]], tick: Fraction | None) -> None:
        """Takes each frame's picture and stated time, in output order. Without a `tick`, none has one."""
        self.frames = array("q", (picture for picture, _ in frames))
        self.ranks = array("q", [NONE]) * len(self.offsets)
        for rank, picture in enumerate(self.frames):
            self.ranks[picture] = rank
        if tick is None:
            return
        stamps = [stamp for _, stamp in frames if stamp is not None]
        if len(stamps) < len(frames) or any(a >= b for a, b in itertools.pairwise(stamps)):
            clock = Clock(self.fps)
            times = [clock.time(None if stamp is None else stamp * tick) for _, stamp in frames]
            tick = Fraction(1, math.lcm(*{time.denominator for time in times}))
            stamps = [int(time / tick) for time in times]
        self.times, self.tick = array("q", stamps), tick
