"""Verifies a stream in one pass, in constant memory."""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Callable, Iterable, Iterator

from bitskip.conformance.checks import ChecksumCheck, FFmpegCheck, SourceCheck, SyntaxCheck
from bitskip.conformance.report import Verification
from bitskip.decoder.stream import Decoder
from bitskip.media.arrays import Picture
from bitskip.media.input import Source
from bitskip.media.stream import Stream
from bitskip.picture.errors import MediaError, StreamError
from bitskip.picture.frame import Frame


def verify(
    stream: Source,
    source: Source | Iterable[Picture] | None = None,
    *,
    strict: bool = False,
    threads: int = 0,
) -> Verification:
    """Checks syntax, level limits and checksums, and compares the pictures with FFmpeg's.

    Given the `source` that was encoded, it also measures PSNR and SSIM. Faults in the stream are reported
    in the result; only a file that cannot be opened as a stream or as pictures raises an error.
    With `strict`, a macroblock with too many bits or vectors is a fault instead of a warning.
    """
    with Stream(stream) as opened:
        return verify_stream(opened, source, strict, threads)


def verify_stream(
    stream: Stream,
    source: Source | Iterable[Picture] | None,
    strict: bool,
    threads: int,
    on_frame: Callable[[], object] = lambda: None,
) -> Verification:
    syntax, checksums, quality = SyntaxCheck(strict), ChecksumCheck(), SourceCheck(source)
    ours, theirs = itertools.tee(_until_damage(stream, syntax))
    ffmpeg = FFmpegCheck(theirs, syntax.features)
    del theirs  # the check drops its copy when it gives up, which must free the chunks kept for it
    digest, count = hashlib.md5(usedforsecurity=False), 0
    with Decoder(threads=threads, checksums=True, _observer=syntax) as decoder:
        for frame in _decoded(decoder, ours, syntax):
            checksums.add(frame)
            ffmpeg.add(frame, str(decoder.codec))
            if stream.shown(frame):
                quality.add(frame)
                digest.update(frame.tobytes())
                count += 1
            on_frame()
    if syntax.whole and not count:
        syntax.stop(StreamError("the stream has no pictures"))
    checks = {
        "syntax": syntax.result(),
        "ffmpeg": ffmpeg.result(syntax.whole),
        "checksums": checksums.result(syntax.whole),
        "source": quality.result(syntax.whole),
    }
    measures = (quality.psnr.means(), quality.ssim.means()) if checks["source"].status == "passed" else ()
    return Verification(decoder.codec, count, digest.hexdigest(), checks, *measures)


def _until_damage(stream: Stream, syntax: SyntaxCheck) -> Iterator[bytes]:
    try:
        yield from stream
    except MediaError as error:
        syntax.stop(StreamError(str(error)))


def _decoded(decoder: Decoder, chunks: Iterable[bytes], syntax: SyntaxCheck) -> Iterator[Frame]:
    try:
        for chunk in chunks:
            yield from decoder.decode(chunk)
        yield from decoder.flush()
    except StreamError as error:
        syntax.stop(error)
