"""Whole clips to streams and files."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from fractions import Fraction
from typing import Any

from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.packet import Packet
from bitskip.encoder.stream import Encoder
from bitskip.media import formats, signatures
from bitskip.media.arrays import Picture, frames_of
from bitskip.media.clip import at_rate, checked_fps
from bitskip.media.input import Source
from bitskip.media.output import Destination, refuse_overwrite
from bitskip.media.writers import frame_writer, stream_writer
from bitskip.picture.errors import MediaError, OptionError
from bitskip.picture.frame import Frame


def encode(
    pictures: Iterable[Picture] | Frame | Source,
    options: Options | None = None,
    *,
    fps: Fraction | float | str | None = None,
    **changes: Any,
) -> bytes:
    """The Annex B stream of frames, NumPy arrays, or a file of pictures.

    Options come as an `Options`, as keywords, or both. `fps` replaces the pictures' frame rate.
    """
    options = with_changes(options, changes)
    return b"".join(packet.data for packet in packets_of(_frames(pictures, fps), options))


def write(
    destination: Destination,
    content: Iterable[Picture] | Frame | bytes,
    options: Options | None = None,
    *,
    fps: Fraction | float | str | None = None,
    **changes: Any,
) -> None:
    """Writes a file in the format that its suffix names, in constant memory, whole or not at all.

    Pictures are stored as they are in .y4m and .yuv, and encoded with the options for .264, .265, .abs and
    .mp4. The bytes of a stream can be written to those too.
    """
    refuse_overwrite([content], [destination])
    if isinstance(content, bytes | bytearray | memoryview):
        _refuse_options(options, changes, "a stream is coded already")
        stream = bytes(content)
        with stream_writer(destination, signatures.codec_of(stream), checked_fps(fps)) as write_stream:
            write_stream(stream)
    elif formats.suffix_of(destination) in formats.STREAM_FORMATS:
        options = options_for(destination, options, changes)
        first, frames = with_first(_frames(content, fps))
        with (
            stream_writer(destination, codec_of(options), first.display.fps) as write_stream,
            closing(packets_of(frames, options)) as packets,
        ):
            for packet in packets:
                write_stream(packet.data)
    else:
        _refuse_options(options, changes, f"{destination} is not compressed")
        with frame_writer(destination) as writer:
            for frame in _frames(content, fps):
                writer.write(frame)


def packets_of(frames: Iterable[Frame], options: Options, reconstruct: bool = False) -> Generator[Packet]:
    with Encoder(options, reconstruct=reconstruct) as encoder:
        for frame in frames:
            yield from encoder.encode(frame)
        yield from encoder.flush()


def options_for(destination: Destination, options: Options | None, changes: dict[str, Any]) -> Options:
    """The suffixes .abs and .265 choose the codec, unless the caller did."""
    implied: dict[str, dict[str, Any]] = {"abs": {"abs": True}, "hevc": {"codec": "hevc"}}
    if options is None and not changes.keys() & {"abs", "codec"}:
        changes = changes | implied.get(formats.stream_format(destination), {})
    options = with_changes(options, changes)
    formats.check_holds(destination, codec_of(options))
    return options


def codec_of(options: Options) -> str:
    return "abs" if options.abs else options.codec


def with_first(frames: Iterator[Frame], name: object = "the input") -> tuple[Frame, Iterator[Frame]]:
    """The first frame, and all of them."""
    first = next(frames, None)
    if first is None:
        raise MediaError(f"{name} has no pictures")
    return first, itertools.chain([first], frames)


def _frames(
    pictures: Iterable[Picture] | Frame | Source, fps: Fraction | float | str | None
) -> Iterator[Frame]:
    rate = checked_fps(fps)
    return with_first(at_rate(frame, rate) for frame in frames_of(pictures))[1]


def _refuse_options(options: Options | None, changes: dict[str, Any], reason: str) -> None:
    if options or changes:
        raise OptionError(f"encoder options do not apply: {reason}")
