"""What threads and AVX2 give the encoder, start-up, and how time grows with the work."""

import time
from dataclasses import replace

import numpy as np

import bitskip
from benchmarks import commands
from benchmarks.bench import Bench


def threads(bench: Bench) -> str:
    clip = bench.excerpt(bench.large_clip, 60, "iw:ih")
    one, two, peer_one, peer_two, portable = bench.race(
        *(
            encode(clip, crf=23, threads=count)
            for encode in (commands.encode, commands.x264_at_defaults)
            for count in (1, 2)
        ),
        commands.portable(commands.encode(clip, crf=23)),
    )
    return (
        f"With `--crf 23` on 60 frames of {clip.stem}, two threads gain {one.wall / two.wall:.2f}x "
        f"in wall time (x264 {peer_one.wall / peer_two.wall:.2f}x), and `BITSKIP_SIMD=portable` takes "
        f"{portable.cpu / one.cpu:.2f}x the CPU time of AVX2."
    )


def startup(bench: Bench) -> str:
    stream = bench.work / "one-picture.264"
    commands.run(commands.encode(bench.excerpt(bench.large_clip, 1, "176x144"), stream))
    ours, theirs, python = replace(bench, repeats=5 * bench.repeats).race(
        commands.decode(stream, 0), commands.ffmpeg_decode(stream, 0), commands.python("-c", "")
    )
    return (
        f"Decoding one QCIF picture takes {ours.wall:.2f} s of wall time "
        f"(FFmpeg {theirs.wall:.2f} s; Python doing nothing {python.wall:.2f} s)."
    )


def scaling(bench: Bench) -> str:
    """Larger pictures are tiled and longer clips repeated, so that each pixel is as hard to code."""
    cif = list(bitskip.read(bench.excerpt(bench.large_clip, 6, "352x288"), depth=8))

    def growth(small: list[bitskip.Frame], large: list[bitskip.Frame]) -> str:
        laps = [_cost_of_a_pixel(large, 6) / _cost_of_a_pixel(small, 6) for _ in range(bench.repeats)]
        return "{:.2f}x and {:.2f}x".format(*np.median(laps, axis=0))

    _cost_of_a_pixel(cif, 6)  # loads the codec
    return (
        f"A pixel of 4K takes {growth(cif, [_tiled(frame, 3840, 2160) for frame in cif])} the time "
        f"of one of CIF to encode and decode, and one of a clip ten times as long "
        f"{growth(5 * cif, 50 * cif)}."
    )


def _tiled(frame: bitskip.Frame, width: int, height: int) -> bitskip.Frame:
    copies = (-(-height // frame.height), -(-width // frame.width))
    y, u, v = (
        np.tile(plane, copies)[: height // step, : width // step].copy()
        for plane, step in zip(frame.planes, (1, 2, 2), strict=True)
    )
    return bitskip.Frame(y, u, v)


def _cost_of_a_pixel(frames: list[bitskip.Frame], keyint: int) -> np.ndarray:
    """CPU seconds of encoding and of decoding."""
    start = time.process_time()
    stream = bitskip.encode(frames, keyint=keyint, threads=1)
    middle = time.process_time()
    pixels = sum(frame.y.size for frame in bitskip.decode(stream, threads=1))
    return np.diff([start, middle, time.process_time()]) / pixels
