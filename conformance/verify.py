"""Verifies a stream in one pass, in constant memory."""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from bitskip.conformance.checks import ChecksumCheck, FFmpegCheck, SyntaxCheck
from bitskip.conformance.levels.check import RateCheck
from bitskip.conformance.report import Verification
from bitskip.conformance.source import SourceCheck
from bitskip.decoder.chunks import decoded
from bitskip.decoder.stream import Decoder
from bitskip.media.arrays import Picture
from bitskip.media.input import Source
from bitskip.media.stream import Chunk, Stream
from bitskip.picture.errors import MediaError, StreamError
from bitskip.picture.frame import Frame

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool


def verify(
    stream: Source,
    source: Source | Iterable[Picture] | None = None,
    *,
    strict: bool = False,
    threads: int = 0,
    track: int | None = None,
    tool: Tool | None = None,
) -> Verification:
    """Checks syntax, level limits, the HRD and checksums, and compares the pictures with FFmpeg's.

    Given the `source` that was encoded, it also measures PSNR and SSIM. Faults in the stream are reported
    in the result; only a file that cannot be opened as a stream or as pictures raises an error.
    With `strict`, a breach of the limits that x264 and JM break too is a fault instead of a warning.
    """
    with Stream(stream, track) as opened:
        return verify_stream(opened, source, strict, threads, tool=tool)


def verify_stream(
    stream: Stream,
    source: Source | Iterable[Picture] | None,
    strict: bool,
    threads: int,
    on_frame: Callable[[], object] = lambda: None,
    tool: Tool | None = None,
) -> Verification:
    syntax, checksums, quality = SyntaxCheck(strict), ChecksumCheck(), SourceCheck(source, stream.turn)
    rates = RateCheck(stream.track, syntax)
    ours, theirs = itertools.tee(_until_damage(stream, syntax, rates))
    ffmpeg = FFmpegCheck(_with_cuts(theirs), syntax.features, tool)
    del theirs  # the check drops its copy when it gives up, which must free the chunks kept for it
    digest, count = hashlib.md5(usedforsecurity=False), 0
    with Decoder(threads=threads, checksums=True, tool=tool, _observer=syntax) as decoder:
        for frame in _until_fault(decoded(ours, decoder), syntax):
            shown = stream.shown(frame)
            checksums.add(frame, bool(shown))
            ffmpeg.add(frame, str(decoder.codec), bool(shown))
            if shown:
                quality.add(shown)
                digest.update(shown.tobytes())
                count += 1
            on_frame()
    if syntax.whole and not count:
        syntax.stop(StreamError("the stream has no pictures"))
    if syntax.whole:
        rates.finish()
    checks = {
        "syntax": syntax.result(rates.unchecked),
        "ffmpeg": ffmpeg.result(syntax.whole),
        "checksums": checksums.result(syntax.whole),
        "source": quality.result(syntax.whole),
    }
    if hrd := rates.hrd_result(syntax.whole):
        checks["hrd"] = hrd
    measures = (quality.psnr.means(), quality.ssim.means()) if checks["source"].status == "passed" else ()
    return Verification(decoder.codec, count, digest.hexdigest(), checks, *measures)


def _until_damage(stream: Stream, syntax: SyntaxCheck, rates: RateCheck) -> Iterator[Chunk]:
    try:
        for chunk in stream.chunks():
            with suppress(StreamError):  # a unit that is too long: the decoder says so
                rates.add(chunk)
            yield chunk
    except MediaError as error:
        syntax.stop(StreamError(str(error)))


def _with_cuts(chunks: Iterable[Chunk]) -> Iterator[bytes | None]:
    for chunk in chunks:
        yield from (None, chunk.data) if chunk.is_cut else (chunk.data,)


def _until_fault(frames: Iterator[Frame], syntax: SyntaxCheck) -> Iterator[Frame]:
    try:
        yield from frames
    except StreamError as error:
        syntax.stop(error)
