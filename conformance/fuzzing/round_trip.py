"""Encodes a clip, and has every judge that applies look at the stream."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NoReturn

from bitskip.conformance import reference
from bitskip.conformance.checks import FFMPEG_REFUSES
from bitskip.conformance.compare import first_difference
from bitskip.conformance.levels.choice import LevelChoice
from bitskip.conformance.verify import verify
from bitskip.conformance.words import counted
from bitskip.decoder.stream import Decoder
from bitskip.encoder.options import Options, with_changes
from bitskip.encoder.packet import Packet
from bitskip.encoder.stream import Encoder
from bitskip.media.arrays import Picture, as_frame, codable
from bitskip.picture.errors import StreamError, UnsupportedError, VerificationError
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool

DECODER, STANDARD, MODEL, FFMPEG = JUDGES = (
    "our decoder",
    "the standard's limits",
    "the reference model",
    "FFmpeg",
)


class RoundTripError(VerificationError, AssertionError):
    """A judge does not agree with the encoder. The message names the first frame and macroblock."""


@dataclass(frozen=True)
class RoundTrip:
    """A stream that all its judges agreed on."""

    stream: bytes = field(repr=False)
    packets: list[Packet] = field(repr=False)  # with their reconstructions
    frames: list[Frame] = field(repr=False)  # as decoded, with all block data
    codec: str  # "h264", "abs" or "hevc"
    judges: tuple[str, ...]  # those of JUDGES that could judge it


def assert_round_trip(clip: Iterable[Picture], options: Options | None = None, **changes: Any) -> RoundTrip:
    """Fails unless the stream is legal, and every judge that applies decodes the encoder's own pictures."""
    __tracebackhide__ = True  # for pytest
    options = with_changes(options, changes)
    clip = list(clip)
    return judge(encoded(clip, options), len(clip), options.threads, options.tool)


def encoded(clip: Iterable[Picture], options: Options) -> list[Packet]:
    """With the level that was reached, as in a file."""
    level = LevelChoice(options, is_final=False)
    with Encoder(options, reconstruct=True) as encoder:
        frames = (level.watch(codable(as_frame(picture))) for picture in clip)
        packets = [packet for frame in frames for packet in encoder.encode(frame)] + encoder.flush()
    for packet in packets:
        level.add(packet)
    return [replace(packet, data=level.restated(packet.data)) for packet in packets]


def stream_of(packets: Iterable[Packet]) -> bytes:
    return b"".join(packet.data for packet in packets)


def judge(packets: list[Packet], frame_count: int, threads: int = 1, tool: Tool | None = None) -> RoundTrip:
    if not packets or len(packets) != frame_count:
        _fail(f"the encoder gives {counted(len(packets), 'picture')} for {counted(frame_count, 'frame')}")
    stream = stream_of(packets)
    frames, codec = _decoded(stream, threads, tool)
    if len(frames) != len(packets):
        _fail(f"{DECODER} gives {counted(len(frames), 'picture')}, not {len(packets)}")
    in_output_order = sorted(packets, key=lambda packet: packet.index)
    _require_same(frames, in_output_order, DECODER)

    verdict = verify(stream, strict=True, threads=1, tool=tool)
    for name, check in verdict.checks.items():
        if check.status == "failed":
            _fail(f"{check.findings[0]} (the {name} check of verify)")
        if check.detail.startswith(FFMPEG_REFUSES):
            _fail(check.detail)
    by_model = [] if codec == "hevc" else _decoded_by_model(stream)
    _require_same(by_model, packets, MODEL)

    applies = (True, verdict.ok, bool(by_model), verdict.checks["ffmpeg"].status == "passed")
    judges = tuple(name for name, has_judged in zip(JUDGES, applies, strict=True) if has_judged)
    return RoundTrip(stream, packets, frames, codec, judges)


def _decoded(stream: bytes, threads: int, tool: Tool | None) -> tuple[list[Frame], str]:
    with Decoder(threads=threads, blocks=True, tool=tool) as decoder:
        try:
            return [*decoder.decode(stream), *decoder.flush()], str(decoder.codec)
        except StreamError as error:
            _fail(f"{error} ({DECODER} refuses the stream)")


def _decoded_by_model(stream: bytes) -> list[Frame]:
    """In decoding order, up to the first picture that is beyond the model."""
    frames: list[Frame] = []
    try:
        with suppress(UnsupportedError):
            frames.extend(reference.decode(stream))
    except StreamError as error:
        _fail(f"{error} ({MODEL} refuses the stream)", frame=len(frames))
    return frames


def _require_same(frames: Sequence[Frame], packets: Sequence[Packet], judge_name: str) -> None:
    for frame, packet in zip(frames, packets, strict=False):
        assert packet.reconstruction
        if difference := first_difference(packet.reconstruction, frame, judge_name):
            _fail(f"in the encoder, {difference.text}", frame=packet.index, macroblock=difference.macroblock)


def _fail(reason: str, frame: int | None = None, macroblock: int | None = None) -> NoReturn:
    raise RoundTripError(str(StreamError(reason, frame=frame, macroblock=macroblock))) from None
