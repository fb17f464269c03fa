"""Peak memory at 1080p, on all cores."""

import os
import subprocess
from collections.abc import Iterator

from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.figures import MEGABYTES, RATIO, row, targets
from benchmarks.speed import full_hd_vectors

SAME = 1.1  # what counts as the same memory


def peaks(bench: Bench) -> Iterator[str]:
    clip = bench.excerpt("bunny_720p.mp4", 30, "1920x1080")
    stream, abs_stream = bench.work / "1080p.264", bench.work / "1080p.abs"

    def encoding(frames: int, output: object = os.devnull, **options: object) -> float:
        count = min(frames, bench.frames or frames)
        loop = commands.ffmpeg("-stream_loop", -1, "-i", clip, "-frames:v", count, "-f", "yuv4mpegpipe", "-")
        with subprocess.Popen(list(map(str, loop)), stdout=subprocess.PIPE) as feeder:
            return commands.run(commands.encode("-", output, threads=0, **options), feeder.stdout).megabytes

    def decoding(*streams: object) -> float:
        return max(commands.run(commands.decode(one, threads=0)).megabytes for one in streams)

    short, long = (encoding(frames, stream, refs=5, keyint=0) for frames in (30, 300))
    cases = [
        ("Encoding ABS, all intra, 300 frames", encoding(300, abs_stream, keyint=1), 250),
        ("Decoding those", decoding(abs_stream), 250),
        ("Encoding with 5 references, 300 frames", long, 500),
        ("The same with `reference`, 8 frames", encoding(8, preset="reference", refs=5, keyint=0), 500),
        ("Encoding HEVC with `reference`, 4 frames", encoding(4, codec="hevc", preset="reference"), 400),
        ("Decoding the 300 frames with 5 references", decoding(stream), 400),
        ("Decoding the 1080p vectors", decoding(*full_hd_vectors(bench).values()), 400),
    ]
    rows = [row(what, peak, MEGABYTES, at_most=limit) for what, peak, limit in cases]
    rows.insert(3, row("That against 30 frames", long / short, RATIO, at_most=SAME))
    yield targets(rows)
