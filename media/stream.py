"""An Annex B stream in chunks, from a plain file or out of a container."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from bitskip.media import signatures, y4m
from bitskip.media.input import Input, Source
from bitskip.media.reader import Reader, checked_track, refuse_track
from bitskip.picture.errors import MediaError, UnsupportedError, notify

if TYPE_CHECKING:
    from bitskip.media.containers.appearance import Appearance
    from bitskip.media.containers.track import Place, Track
    from bitskip.media.geometry import Turn
    from bitskip.picture.frame import Frame
    from bitskip.picture.hdr import Hdr

CHUNK_SIZE = 1 << 16
HDR_MESSAGE = re.compile(rb"\x89\x18|\x90\x04")  # the type and size of either
SLICE = {"h264": rb"\0\0\x01[\x01\x21\x41\x61\x25\x45\x65]", "hevc": rb"\0\0\x01[\0-\x2b]"}


class Stamp(NamedTuple):
    """What a container says of the picture that starts in a sample. A decoder carries it as a tag."""

    time: Fraction | None
    is_hidden: bool = False  # by an edit list


class Chunk(NamedTuple):
    data: bytes
    stamp: Stamp | None = None
    is_cut: bool = False  # the stream starts afresh here
    place: Place | None = None  # of its sample in the container


class Stream(Reader[bytes]):
    """Offsets in a stream from a container count its bytes once they are taken out.

    With `conceal`, a sample that cannot be unpacked is passed over.
    """

    def __init__(
        self, source: Source, track: int | None = None, conceal: bool = False, stays_open: bool = False
    ) -> None:
        self.position = 0  # bytes given so far
        self.track: Track | None = None  # None for a plain stream
        self.hdr: Hdr | None = None  # as the stream's start states it
        self._number, self._conceal = checked_track(track), conceal
        self._appearance: Appearance | None = None
        self._latest = Chunk(b"")
        super().__init__(source, stays_open)

    @property
    def size(self) -> int | None:
        """Of the file, in bytes; None for a pipe."""
        return self.input.size

    @property
    def turn(self) -> Turn | None:
        """What would set the frames upright."""
        return self._appearance.turn if self._appearance else None

    def chunks(self) -> Iterator[Chunk]:
        """The same bytes, with what the container says of them."""
        return (self._latest for _ in self)

    def shown(self, frame: Frame) -> Frame | None:
        """A frame of this stream as its container has it shown, or None if the container hides it."""
        if self.hdr:
            frame = frame._with(display=replace(frame.display, hdr=self.hdr))
        if not self._appearance:
            return frame
        time, is_hidden = (frame.coding and frame.coding.tag) or Stamp(None)
        if is_hidden:
            return None
        frame = frame._with(display=self._appearance.display_of(frame.display), time=time)
        return self._appearance.cropped(frame)

    def announce_turn(self) -> None:
        if self.turn:
            notify(f"{self.input.name} is stored turned, and decoded as stored; players show it {self.turn}")

    def _finished(self, item: bytes) -> bytes:
        if self.position < CHUNK_SIZE and not self.hdr and HDR_MESSAGE.search(item, 0, CHUNK_SIZE):
            from bitskip.bitstream.hdr import hdr_in
            from bitskip.bitstream.nal import split_units

            self.hdr = hdr_in(unit.data for unit in split_units(item[:CHUNK_SIZE]))
        self.position += len(item)
        return item

    def _open(self, source: Input, resources: ExitStack) -> Iterator[bytes]:
        return map(self._noted, self._open_chunks(source, resources))

    def _noted(self, chunk: Chunk) -> bytes:
        self._latest = chunk
        return chunk.data

    def _open_chunks(self, source: Input, resources: ExitStack) -> Iterator[Chunk]:
        if source.peek(len(y4m.SIGNATURE)) == y4m.SIGNATURE:
            raise MediaError(
                f"{source.name} holds uncompressed Y4M pictures, not an H.264, ABS or HEVC stream"
            )
        track = None if signatures.starts_as_annex_b(source) else _track_in(source, self._number)
        if track is None:
            refuse_track(source, self._number)
            return _chunks(source)

        from bitskip.media.containers.appearance import Appearance

        resources.callback(track.close)
        self.track, self._appearance = track, Appearance(track)
        return _unpacked(track, self._conceal)


def _track_in(source: Input, number: int | None) -> Track | None:
    """None if the input is a plain stream after some other bytes."""
    from bitskip.media.containers.opening import UnknownFormat
    from bitskip.media.containers.track import CODECS, Track

    is_container = signatures.is_container(source)
    try:
        with source.on_trial(), ExitStack() as stack:
            track = Track(source, number)
            stack.callback(track.close)
            if track.format in CODECS:
                raise UnknownFormat(f"{source.name} is not in a container")
            if track.codec not in CODECS:
                reason = f"{source.name} holds {track.codec} pictures; only H.264, ABS and HEVC are decoded"
                raise UnsupportedError(reason)
            stack.pop_all()
            return track
    except (MediaError, UnsupportedError) as error:
        is_unknown = isinstance(error, UnknownFormat)
        if is_container:
            raise
        if signatures.has_parameter_set(
            source, signatures.LONG_SEARCH if is_unknown else signatures.SHORT_SEARCH
        ):
            return None
        if is_unknown:
            raise MediaError(f"{source.name} is not an H.264, ABS or HEVC stream") from None
        raise


def _chunks(source: Input) -> Iterator[Chunk]:
    while data := source.read(CHUNK_SIZE):
        yield Chunk(data)


def _unpacked(track: Track, conceal: bool) -> Iterator[Chunk]:
    unpacker, has_started = track.unpacker(), False
    for number, sample in enumerate(track.samples()):
        packet = sample.packet
        data = unpacker.annex_b(packet, not number or sample.is_cut)
        if unpacker.overran and not re.search(SLICE[track.codec], data):
            reason = f"{track.source.name} is damaged: sample {number} cannot be unpacked"
            if has_started and not conceal:
                raise MediaError(reason)
            notify(reason)
        else:
            has_started |= packet.is_keyframe
        stamp = Stamp(track.time_of(sample.stamp), packet.is_discard)
        yield Chunk(data, stamp, sample.is_cut, sample.place)
