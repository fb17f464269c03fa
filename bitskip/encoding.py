"""Whole clips to streams and files."""

from __future__ import annotations

import io
import itertools
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from fractions import Fraction
from typing import Any

from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.packet import Packet
from bitskip.encoder.stream import Encoder
from bitskip.media import formats, signatures
from bitskip.media.arrays import Picture, codable, frames_of
from bitskip.media.clip import Clip, at_rate, checked_fps
from bitskip.media.input import Source
from bitskip.media.output import Destination, refuse_overwrite
from bitskip.media.writers import frame_writer, stream_writer
from bitskip.packing import codec_of, coded_output, sound_of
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

    Options come as an `Options`, as keywords, or both. `fps` replaces the pictures' frame rate and times.
    """
    options, file = with_changes(options, changes), io.BytesIO()
    _write_coded(file, frames_of(pictures), options, checked_fps(fps), audio=False)
    return file.getvalue()


def write(
    destination: Destination,
    content: Iterable[Picture] | Frame | bytes,
    options: Options | None = None,
    *,
    fps: Fraction | float | str | None = None,
    audio: bool = False,
    **changes: Any,
) -> None:
    """Writes a file in the format that its suffix names, in constant memory, whole or not at all.

    Pictures are stored as they are in .y4m and .yuv, as RGB in .png, and encoded with the options for a
    stream or a container. The bytes of a stream can be written to those too. With `audio`, a container gets
    the sound of the `Clip` that is written.
    """
    refuse_overwrite([content], [destination])
    rate, is_bytes = checked_fps(fps), isinstance(content, bytes | bytearray | memoryview)
    if not is_bytes and formats.suffix_of(destination) in formats.STREAM_FORMATS:
        frames = frames_of(content)
        refuse_overwrite([frames], [destination])
        _write_coded(destination, frames, options_for(destination, options, changes), rate, audio)
        return
    if options or changes or audio:
        reason = "a stream is coded already" if is_bytes else f"{destination} is not compressed"
        raise OptionError(f"encoder options do not apply: {reason}")
    if isinstance(content, bytes | bytearray | memoryview):
        _write_stream(destination, bytes(content), rate)
        return
    with frame_writer(destination) as writer:
        for frame in with_first(frames_of(content))[1]:
            writer.write(at_rate(frame, rate))


def packets_of(frames: Iterable[Frame], options: Options, reconstruct: bool = False) -> Generator[Packet]:
    with Encoder(options, reconstruct=reconstruct) as encoder:
        for frame in frames:
            yield from encoder.encode(frame)
        yield from encoder.flush()


def options_for(destination: Destination, options: Options | None, changes: dict[str, Any]) -> Options:
    """The suffixes .abs and .265 choose the codec, unless the caller did."""
    implied: dict[str, dict[str, Any]] = {"abs": {"abs": True}, "hevc": {"codec": "hevc"}}
    if options is None and not changes.keys() & {"abs", "codec"} and changes.get("tool") is None:
        changes = changes | implied.get(formats.stream_format(destination), {})
    options = with_changes(options, changes)
    formats.check_holds(destination, codec_of(options))
    return options


def with_first(frames: Iterator[Frame], name: object = "the input") -> tuple[Frame, Iterator[Frame]]:
    """The first frame, and all of them."""
    first = next(frames, None)
    if first is None:
        raise MediaError(f"{name} has no pictures")
    return first, itertools.chain([first], frames)


def _write_coded(
    destination: Destination, pictures: Iterator[Frame], options: Options, fps: Fraction | None, audio: bool
) -> None:
    first, frames = with_first(codable(at_rate(frame, fps)) for frame in pictures)
    clip = pictures if isinstance(pictures, Clip) else None
    with ExitStack() as stack:
        if sound := sound_of(clip, first, destination, audio):
            stack.callback(sound.close)
        output = stack.enter_context(coded_output(destination, options, first, sound))
        for packet in stack.enter_context(closing(packets_of(map(output.expect, frames), options))):
            output.write(packet)


def _write_stream(destination: Destination, stream: bytes, fps: Fraction | None) -> None:
    codec, packaging = signatures.codec_of(stream), formats.Packaging(fps)
    if formats.stream_format(destination) in formats.CONTAINERS and codec == "hevc":
        packaging.sets_change = signatures.hevc_sets_change(stream)
    with stream_writer(destination, codec, packaging) as write_stream:
        write_stream(stream)
