"""The decoder's speed, threads, start-up, and how time grows with the work."""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

import bitskip
from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.figures import RATIO, SECONDS, Row, measured, row

EXPORT = "import sys, bitskip\nfor _ in bitskip.decode(sys.argv[1], threads=1, blocks=sys.argv[2:]): pass"
SIZES = {"1080p": (1920, 1080), "4K": (3840, 2160)}
Threaded = Callable[..., commands.Command]  # takes `threads`


def full_hd_vectors(bench: Bench) -> dict[str, Path]:
    folder = bench.material / "vectors" / "high"
    return {
        f"1080p {name.upper()}": folder / f"VID_1920x1080_{name}_temporal_direct.264"
        for name in ("cabac", "cavlc")
    }


def peers_streams(bench: Bench) -> dict[str, Path]:
    """Of bunny, in the formats that have no large vector."""
    deep, intra = bench.work / "bunny-high10.264", bench.work / "bunny-intra.265"
    commands.run(["x264", "--output-depth", 10, "--qp", 36, "-o", deep, bench.clip("bunny")])
    commands.run(["x265", "--keyint", 1, "--qp", 27, "--preset", "fast", "-o", intra, bench.clip("bunny")])
    return {"Bunny in High 10, by x264": deep, "Bunny in HEVC intra, by x265": intra}


def decoding(bench: Bench) -> Iterator[str]:
    rows, bunny = [], bench.material / "clips" / "bunny_720p.mp4"
    vectors = full_hd_vectors(bench)
    for name, stream in (vectors | {"`bunny_720p.mp4`": bunny} | peers_streams(bench)).items():
        ours, theirs = bench.race(commands.decode(stream), commands.ffmpeg_decode(stream))
        detail = f"{ours.cpu:.2f} s, {theirs.cpu:.2f} s"
        rows.append(row(f"{name}, against FFmpeg", ours.cpu / theirs.cpu, RATIO, detail=detail))
    script = [sys.executable, "-c", EXPORT, bunny]
    plain, exporting = bench.race(script, [*script, "vectors", "references", "type", "qp"])
    what = "`bunny_720p.mp4` with vectors, types and QP, against plain decoding"
    yield measured([*rows, row(what, exporting.cpu / plain.cpu, RATIO)])


def threads(bench: Bench) -> Iterator[str]:
    def gain(what: str, ours: Threaded, peer: Threaded) -> Row:
        one, two, peer_one, peer_two = bench.race(
            *(command(threads=count) for command in (ours, peer) for count in (1, 2))
        )
        detail = f"{peer(threads=1)[0]} {RATIO.format(peer_one.wall / peer_two.wall)}"
        return row(what, one.wall / two.wall, RATIO, detail=detail)

    rows, clip = [], bench.clip("bunny")
    for name, keyint in {"IPPP": 0, "all intra": 1}.items():
        x264 = partial(commands.x264, clip, preset="medium", qp=28, keyint=keyint)
        rows.append(gain(f"Encoding, {name}", partial(commands.encode, clip, qp=28, keyint=keyint), x264))
    ours, x264 = partial(commands.encode, clip, crf=23), partial(commands.x264_at_defaults, clip, crf=23)
    rows.append(gain("Encoding, `--crf 23`", ours, x264))
    for name, stream in full_hd_vectors(bench).items():
        ffmpeg = partial(commands.ffmpeg_decode, stream)
        rows.append(gain(f"Decoding {name}", partial(commands.decode, stream), ffmpeg))
    yield measured(rows)


def startup(bench: Bench) -> Iterator[str]:
    stream = bench.work / "one-picture.264"
    commands.run(commands.encode(bench.clip("carphone_qcif"), stream, frames=1))
    version, picture = replace(bench, repeats=3 * bench.repeats).race(
        commands.bitskip("--version"), commands.decode(stream, 0)
    )
    yield measured(
        [
            row("`bitskip --version`", version.wall, SECONDS),
            row("Decoding one QCIF picture", picture.wall, SECONDS),
        ]
    )


def scaling(bench: Bench) -> Iterator[str]:
    """Larger pictures are tiled and longer clips repeated, so that each pixel is as hard to code."""
    cif = list(islice(bitskip.read(bench.clip("foreman_cif")), 6))
    cases = {name: (cif, [_tiled(frame, *size) for frame in cif]) for name, size in SIZES.items()}
    rows = []
    _cost_of_a_pixel(cif, len(cif))  # loads the codec
    for name, pair in cases.items():
        rows += _growth(bench, f"{name} against CIF", *pair, keyint=len(cif))
    rows += _growth(
        bench, f"{50 * len(cif)} CIF frames against {5 * len(cif)}", 5 * cif, 50 * cif, keyint=len(cif)
    )
    yield measured(rows)


def _tiled(frame: bitskip.Frame, width: int, height: int) -> bitskip.Frame:
    copies = (-(-height // frame.height), -(-width // frame.width))
    y, u, v = (
        np.tile(plane, copies)[: height // step, : width // step].copy()
        for plane, step in zip(frame.planes, (1, 2, 2), strict=True)
    )
    return bitskip.Frame(y, u, v)


def _growth(
    bench: Bench, what: str, small: list[bitskip.Frame], large: list[bitskip.Frame], keyint: int
) -> Iterator[Row]:
    laps = [_cost_of_a_pixel(large, keyint) / _cost_of_a_pixel(small, keyint) for _ in range(bench.repeats)]
    for side, ratios in zip(("Encoding", "Decoding"), zip(*laps, strict=True), strict=True):
        yield row(f"{side}, {what}", statistics.median(ratios), RATIO)


def _cost_of_a_pixel(frames: list[bitskip.Frame], keyint: int) -> np.ndarray:
    """CPU seconds of encoding and of decoding."""
    start = time.process_time()
    stream = bitskip.encode(frames, keyint=keyint, threads=1)
    middle = time.process_time()
    pixels = sum(frame.y.size for frame in bitskip.decode(stream, threads=1))
    return np.diff([start, middle, time.process_time()]) / pixels
