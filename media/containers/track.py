"""The one way to open a container: its video track, as samples with times, and how it is to be shown."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Any

import av

from bitskip.media.containers import matroska
from bitskip.media.containers.boxes import Boxes, Presentation
from bitskip.media.containers.continuity import BROADCAST_FORMATS, Continuity
from bitskip.media.containers.opening import chosen_video, open_container, our_errors, pipe_hint
from bitskip.media.containers.ratios import fraction, tick_of
from bitskip.media.containers.unpacking import Unpacker
from bitskip.picture.errors import MediaError
from bitskip.picture.frame import Display

if TYPE_CHECKING:
    from av.packet import Packet

    from bitskip.media.input import Input

CODECS = ("h264", "hevc")  # also FFmpeg's names for their Annex B formats
UNORDERED_FORMATS = ("avi", "asf")  # they stamp samples in decoding order only
STAMPED_FORMATS = ("mov", "matroska", "flv")  # every sample says when it is shown
NO_TIMESTAMPS = 0x80  # AVFMT_NOTIMESTAMPS
RATE_TOLERANCE = 0.01
IMPLAUSIBLE_FPS = 500  # such a rate is the clock of a recorder, which does not know its rate
LOOK_AHEAD = 32  # samples

Place = tuple[int | None, int, int | None, int | None]  # of a packet: position, size, pts and dts
Row = tuple[tuple[int, int, int, int], bool, bool]  # of a table: a place, whether it is a key, and hidden


@dataclass(slots=True)
class Sample:
    packet: Packet[Any]
    stamp: int | None  # when it is shown, in the track's time base
    is_cut: bool  # an edit list continues here, and not with what came before

    @property
    def place(self) -> Place:
        return _place_of(self.packet)


def _place_of(packet: Packet[Any]) -> Place:
    return packet.pos, packet.size, packet.pts, packet.dts


class Track:
    def __init__(self, source: Input, number: int | None = None) -> None:
        self.source, self._head = source, source.peek(matroska.HEAD_SIZE if _has_header(source) else 0)
        self._container = open_container(source)
        try:
            self.video = chosen_video(source.name, self._container, number)
        except BaseException:
            self.close()
            raise
        self.number = self._container.streams.video.index(self.video)
        self.format = self._container.format.name.split(",")[0]
        self.codec = self.video.codec_context.codec.canonical_name
        self.has_sound = bool(self._container.streams.audio)
        self.is_timed = not self._container.format.flags & NO_TIMESTAMPS
        self.is_timed &= not self.format.endswith(("_pipe", "image2"))
        self.has_all_times = self.format in STAMPED_FORMATS and self.codec in CODECS
        self.tick = tick_of(self.video)
        self.origin = self.video.start_time or 0  # the stamp of time 0
        self._samples = self._read()

    def close(self) -> None:
        self._container.close()

    @cached_property
    def fps(self) -> Fraction | None:
        """If it varies in an MP4 or a recording, the mean."""
        fps, mean = fraction(self.video.guessed_rate), fraction(self.video.average_rate)
        if self.format in ("mov", "mpeg") and fps and mean and abs(mean / fps - 1) > RATE_TOLERANCE:
            return mean.limit_denominator(1001)
        if self.is_timed and (not fps or fps >= IMPLAUSIBLE_FPS):
            stamps = sorted({sample.stamp for sample in self._ahead() if sample.stamp is not None})
            if len(stamps) > 1:
                return ((len(stamps) - 1) / ((stamps[-1] - stamps[0]) * self.tick)).limit_denominator(1001)
        return fps

    @cached_property
    def presentation(self) -> Presentation:
        if self.format == "matroska":
            return matroska.presentation(self._head, self.number)
        if self.format != "mov":
            return Presentation()
        context = self.video.codec_context
        boxes = Boxes(self._read_at, self.source.size or len(self._head))
        return boxes.presentation(self.video.id, context.width, context.height)

    @cached_property
    def stated_display(self) -> Display:
        """What the first SPS says."""
        if self.codec not in CODECS:
            return Display()
        from bitskip.media.scanning.scanner import stated_display

        return stated_display(self.codec, self.unpacker().parameter_sets)

    @property
    def frame_count(self) -> int | None:
        """As far as the header tells."""
        if self.format == "mov" and self.video.frames:
            return sum(entry.size > 0 and not entry.is_discard for entry in self.video.index_entries)
        return self.video.frames or None

    def time_of(self, stamp: int | None) -> Fraction | None:
        """In seconds from the start of the track."""
        return None if stamp is None or not self.is_timed else (stamp - self.origin) * self.tick

    def unpacker(self) -> Unpacker:
        return Unpacker(self.codec, self.video.codec_context.extradata)

    def samples(self) -> Iterator[Sample]:
        """All of them, once, in decoding order."""
        return self._restamped() if self.may_be_misstamped() else self._samples

    def table(self) -> list[Row] | None:
        """The same from an MP4's header, which is quicker. None unless they are one plain run."""
        source, entries = self.source, self.video.index_entries
        if (
            self.format != "mov"
            or not source.size
            or self.may_be_misstamped()
            or not (ahead := self._ahead())
        ):
            return None
        offsets = Boxes(source.read_at, source.size).composition_offsets(self.video.id, len(entries))
        if not offsets or len(entries) != self.video.frames:
            return None
        shift = (ahead[0].stamp or 0) - entries[0].timestamp - offsets[0]
        rows = [
            (
                (entry.pos, entry.size, entry.timestamp + offset + shift, entry.timestamp),
                entry.is_keyframe,
                entry.is_discard,
            )
            for entry, offset in zip(entries, offsets, strict=True)
        ]
        is_run = all(a[0][3] < b[0][3] for a, b in itertools.pairwise(rows))
        is_whole = all(size > 0 and position + size <= source.size for (position, size, _, _), _, _ in rows)
        agrees = [sample.place for sample in ahead] == [row[0] for row in rows[: len(ahead)]]
        return rows if is_run and is_whole and agrees else None

    def packets_from(self, number: int, place: Place | None) -> Iterator[Packet[Any]]:
        """From the sample of that number on. FFmpeg's seeking is trusted only if it finds that very one."""
        position, _, pts, _ = place or (None, 0, None, None)
        with our_errors(self.source), suppress(av.FFmpegError):
            if position is not None and (self.format in BROADCAST_FORMATS or pts is not None):
                if self.format in BROADCAST_FORMATS:
                    self._container.seek(position, unsupported_byte_offset=True)
                else:
                    self._container.seek(pts or 0, stream=self.video)
                packets = self._packets()
                for packet in packets:
                    if _place_of(packet) == place:
                        return itertools.chain([packet], packets)
                    if (packet.pos or 0) > position:
                        break
        self._container.close()
        self._container = open_container(self.source)
        self.video = self._container.streams.video[self.number]
        return itertools.islice(self._packets(), number, None)

    def leap(self, number: int, place: Place | None) -> None:
        """Before any is read: makes the samples start at this one, with the file's own stamps."""
        self._samples = (Sample(packet, packet.pts, False) for packet in self.packets_from(number, place))

    def may_be_misstamped(self) -> bool:
        if not (self.codec in CODECS and self.is_timed and self.video.codec_context.has_b_frames):
            return False
        stamps = [sample.stamp for sample in self._ahead()]
        return None not in stamps and all(a <= b for a, b in itertools.pairwise(filter(None, stamps)))

    def _packets(self) -> Iterator[Packet[Any]]:
        with our_errors(self.source):
            for packet in self._container.demux(self.video):
                if packet.size and not (packet.is_corrupt and self.format == "mov"):
                    yield packet

    def _read(self) -> Iterator[Sample]:
        is_unordered = self.format in UNORDERED_FORMATS and self.codec in CODECS
        count, clock = 0, Continuity(self.format, self.tick)
        for packet in self._packets():
            dts = packet.dts
            stamp = dts if is_unordered else packet.pts
            if is_unordered and not count:
                self.origin = dts or 0
            goes_back = dts is not None and clock.last is not None and dts < clock.last
            shift, is_cut = clock.shift(dts), goes_back and self.format == "mov" and packet.is_keyframe
            count += 1
            yield Sample(packet, None if stamp is None else stamp + shift, is_cut)
        self._check_length(count)

    def _check_length(self, count: int) -> None:
        """FFmpeg ends quietly where a file is cut off, so what came is held against what it promises."""
        source = self.source
        if self.format == "mov" and count < len(entries := self.video.index_entries):
            if count < (total := sum(entry.size > 0 for entry in entries)):
                raise MediaError(
                    f"{source.name} is cut off after {count} of {total} frames{pipe_hint(source)}"
                )
        elif self.format == "matroska" and source.size and source.size < matroska.stated_length(self._head):
            length = matroska.stated_length(self._head)
            raise MediaError(f"{source.name} is cut off: it has {source.size:,} of {length:,} bytes")

    def _ahead(self) -> list[Sample]:
        """The first samples, left unread. An error among them comes when they are read."""
        found: list[Sample] = []
        rest = self._samples
        try:
            found.extend(itertools.islice(rest, LOOK_AHEAD))
        except MediaError as error:
            rest = _raising(error)
        self._samples = itertools.chain(iter(found), rest)
        return found

    def _restamped(self) -> Iterator[Sample]:
        """Some muxers stamp B pictures in decoding order. This deals the stamps out in output order."""
        from bitskip.bitstream.nal import split_units
        from bitskip.media.scanning.order import Reordering
        from bitskip.media.scanning.scanner import scanner_for

        def place(sample: Sample) -> None:
            sample.stamp = heappop(stamps)

        stamps: list[int] = []
        scanner, unpacker, reordering = scanner_for(self.codec), self.unpacker(), Reordering(place)
        try:
            for number, sample in enumerate(self._samples):
                before, order = scanner.current, None
                for unit in split_units(unpacker.annex_b(sample.packet, not number)):
                    scanner.feed(unit)
                if sample.is_cut:
                    yield from reordering.flush()
                picture = scanner.current
                is_frame = picture and picture is not before and picture.sps and not picture.is_second_field
                if picture and is_frame and sample.stamp is not None and not sample.packet.is_discard:
                    heappush(stamps, sample.stamp)
                    order = picture.order
                yield from reordering.add(sample, order)
        except MediaError:
            yield from reordering.flush()
            raise
        yield from reordering.flush()

    def _read_at(self, offset: int, count: int) -> bytes:
        return self.source.read_at(offset, count) if self.source.size else self._head[offset : offset + count]


def _has_header(source: Input) -> bool:
    head = source.peek(8)
    return head.startswith(b"\x1a\x45\xdf\xa3") or head.endswith(b"ftyp")


def _raising(error: MediaError) -> Iterator[Sample]:
    yield from ()
    raise error
