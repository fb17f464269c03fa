"""What is fuzzed. A target takes any bytes and returns a digest of what Bitskip made of them.

Only a BitskipError counts as a proper refusal. The last byte of an input picks the settings, so that the rest
of it is an ordinary file.
"""

import dataclasses
import hashlib
import io
import itertools
import warnings
from contextlib import contextmanager

import numpy as np

import bitskip
from bitskip.decoder.codec import Observer
from bitskip.picture import cpu
from tests.fuzz.hooks import Draws, draw_frames, draw_options

CONCEAL, BLOCKS, PLAIN, THREADS, TRACE, CONVERT, PORTABLE = (1 << bit for bit in range(7))
MAX_SAMPLES = 1 << 18  # of one input, and 32 frames: more would only make runs slow


class Tracer(Observer):
    wants_units = True

    def traces(self, frame):
        return True


@contextmanager
def outcome(switches):
    """A digest that takes in a refusal too, under the instruction set that the switches pick."""
    digest, before = hashlib.md5(), cpu.in_use()
    cpu.use("off" if switches & PLAIN else cpu.available()[:2][-1] if switches & PORTABLE else before)
    try:
        with warnings.catch_warnings(action="ignore", category=bitskip.BitskipWarning):
            yield digest
    except bitskip.BitskipError as error:
        assert "\n" not in str(error)
        digest.update(str(error).encode(errors="replace"))
    finally:
        cpu.use(before)


def take_frames(digest, frames):
    samples = 0
    for frame in frames:
        assert not any(plane.max() >> frame.depth for plane in frame.planes)
        digest.update(frame.tobytes())
        for field in dataclasses.fields(frame.blocks) if frame.blocks else ():
            value = getattr(frame.blocks, field.name)
            for part in value if isinstance(value, tuple) else [value]:
                digest.update(b"" if part is None else np.asarray(part).tobytes())
        if (samples := samples + max(frame.y.size, MAX_SAMPLES // 32)) > MAX_SAMPLES:
            return


def stream(data):
    """H.264, ABS and HEVC: decoding, concealment, block data, traces and conversion."""
    content, switches = data[:-1], sum(data[-1:])
    with outcome(switches) as digest:
        with bitskip.Decoder(
            threads=3 if switches & THREADS else 1,
            conceal=bool(switches & CONCEAL),
            blocks=bool(switches & BLOCKS),
            checksums=True,
            _observer=Tracer() if switches & TRACE else None,
        ) as decoder:
            take_frames(digest, itertools.chain(decoder.decode(content), decoder.flush()))
        if switches & CONVERT and decoder.codec == "abs":
            digest.update(bitskip.convert(content))
    return digest.hexdigest()


def y4m(data):
    """The signature is given, as other files go to FFmpeg's readers, which are not ours to test."""
    with outcome(0) as digest:
        take_frames(digest, bitskip.read(io.BytesIO(b"YUV4MPEG2 " + data.removeprefix(b"YUV4MPEG2 "))))
    return digest.hexdigest()


def encoder(data):
    """Any pictures, options and decisions give an error, or a stream that decodes to the reconstruction."""
    draws, packets = Draws(data), []
    with outcome(sum(data[-1:])) as digest:
        frames = draw_frames(draws)
        with bitskip.Encoder(draw_options(draws, frames[0]), reconstruct=True) as coder:
            packets = [packet for frame in frames for packet in coder.encode(frame)] + coder.flush()
    if packets:
        coded = b"".join(packet.data for packet in packets)
        for packet, frame in zip(packets, bitskip.decode(coded, threads=1), strict=True):
            assert packet.reconstruction.tobytes() == frame.tobytes()
        digest.update(coded)
    return digest.hexdigest()


TARGETS = {"h264": stream, "abs": stream, "hevc": stream, "y4m": y4m, "encoder": encoder}
