"""Peak memory at 1080p, on all cores."""

import os
import subprocess
from collections.abc import Iterator

from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.figures import MEGABYTES, RATIO, measured, row
from benchmarks.speed import full_hd_vectors


def peaks(bench: Bench) -> Iterator[str]:
    clip = bench.excerpt("bunny_720p.mp4", 30, "1920:1080")
    stream, abs_stream = bench.work / "1080p.264", bench.work / "1080p.abs"

    def encoding(frames: int, output: object = os.devnull, **options: object) -> float:
        count = min(frames, bench.frames or frames)
        loop = commands.ffmpeg("-stream_loop", -1, "-i", clip, "-frames:v", count, "-f", "yuv4mpegpipe", "-")
        with subprocess.Popen(list(map(str, loop)), stdout=subprocess.PIPE) as feeder:
            return commands.run(commands.encode("-", output, threads=0, **options), feeder.stdout).megabytes

    def decoding(*streams: object) -> float:
        return max(commands.run(commands.decode(one, threads=0)).megabytes for one in streams)

    short, long = (encoding(frames, stream, refs=5, keyint=0) for frames in (30, 300))
    brief, lasting = (encoding(frames, crf=23) for frames in (100, 300))
    cases = [
        ("Encoding with `--crf 23`, 100 frames", brief),
        ("The same, 300 frames", lasting),
        ("Encoding ABS, all intra, 300 frames", encoding(300, abs_stream, keyint=1)),
        ("Decoding those", decoding(abs_stream)),
        ("Encoding with 5 references, 300 frames", long),
        ("The same with `reference`, 8 frames", encoding(8, preset="reference", refs=5, keyint=0)),
        ("Encoding HEVC with `reference`, 4 frames", encoding(4, codec="hevc", preset="reference")),
        ("Decoding the 300 frames with 5 references", decoding(stream)),
        ("Decoding the 1080p vectors", decoding(*full_hd_vectors(bench).values())),
    ]
    rows = [row(what, peak, MEGABYTES) for what, peak in cases]
    rows.insert(5, row("That against 30 frames", long / short, RATIO))
    yield measured(rows)
