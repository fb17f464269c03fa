"""What the decoder of a codec is given, and what it tells an observer."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Container, Iterator, Mapping

    from bitskip.bitstream.trace import SyntaxElement, Trace
    from bitskip.picture.errors import StreamError
    from bitskip.picture.frame import Frame
    from bitskip.picture.tool import Tool

OUT_OF_MEMORY = "there is not enough memory to decode this stream"


@dataclass(eq=False, repr=False)
class UnitReport:
    """One NAL unit, as far as it could be parsed."""

    offset: int  # in the stream, in bytes
    size: int
    type: int
    name: str  # "SPS", "PPS", "SEI", "IDR slice", ...
    frame: int | None = None  # of a slice: its picture, in decoding order
    header: Mapping[str, Any] | None = None  # the values of a parameter set, SEI or slice header
    trace: list[SyntaxElement | Trace] = field(default_factory=list)  # empty unless it was traced

    @property
    def elements(self) -> Iterator[SyntaxElement]:
        """The trace, element by element. All those of a large slice at once would take gigabytes."""
        for part in self.trace:
            yield from [part] if isinstance(part, tuple) else part


class Observer:
    """Is told what a decoder meets besides pictures, in the caller's thread. Override what you need."""

    wants_units = False  # whether to call `unit` and `traces`, which confines decoding to one thread
    wants_damaged = False  # whether to call `damaged`
    macroblocks: Container[int] | None = None  # the addresses to trace; None for all

    def traces(self, frame: int | None) -> bool:
        """Whether to trace the slices of this picture or, for None, the units that are no slices."""
        return False

    def unit(self, report: UnitReport) -> None:
        """Each NAL unit in stream order, a damaged one included. Slices come before their frame does."""

    def wants_blocks(self, frame: int) -> bool:
        """Whether this picture needs the block data that the decoder was asked for."""
        return True

    def decoded(self, frame: Frame) -> Frame:
        """Each frame to be output, in decoding order, before it waits its turn. The result replaces it."""
        return frame

    def damaged(self, frame: Frame) -> None:
        """The picture whose error is about to be raised, as far as it was decoded. The rest is concealed."""

    def violation(self, error: StreamError) -> None:
        """A breach of the standard that does not stop decoding: a quirk, a level limit, concealed damage."""

    def excess(self, error: StreamError) -> None:
        """A violation that JM and x264 commit too: a macroblock with too many bits or vectors."""
        self.violation(error)

    def feature(self, name: str) -> None:
        """The first use of something that FFmpeg may decode wrongly, such as "slice groups"."""


class Leap(NamedTuple):
    """Between two pictures: the stream goes on at another place."""

    byte: int  # the offset of the next chunk
    pictures: int = 0  # how many are left out; none of them is a reference
    restarts: bool = False  # what follows does not depend on what came before, and has its parameter sets


class Settings(NamedTuple):
    """The options of `Decoder`, checked and resolved."""

    threads: int = 1
    conceal: bool = False
    blocks: frozenset[str] = frozenset()  # names of the BlockData arrays to fill
    checksums: bool = False  # whether to fill Coding.checksum_matches
    observer: Observer | None = None  # without one, checks that only find violations are left out
    first_picture: int = 0  # its index; above 0 when the caller has sought a key frame
    spared: Container[int] = ()  # the indices of pictures whose block data nobody will look at
    tool: Tool | None = None  # with one, `threads` is 1: its filter changes rows that are already published
    lends_planes: bool = False  # frames keep their pictures' memory, in place of a copy

    def for_picture(self, index: int) -> Settings:
        is_spared = self.blocks and (
            index in self.spared or (self.observer and not self.observer.wants_blocks(index))
        )
        return self._replace(blocks=frozenset()) if is_spared else self
