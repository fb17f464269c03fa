"""Peak memory on large pictures."""

import os
import subprocess

from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.decoding import made

LEVEL_5_HEVC = (
    "x265 --no-info --output-depth 10 --preset ultrafast --ref 5 --bframes 3"  # its most references
)


def peaks(bench: Bench) -> str:
    clip = bench.excerpt(bench.large_clip, 30, "1920x1080")

    def encoding(frames: int, **options: object) -> float:
        count = min(frames, bench.frames or frames)
        loop = commands.ffmpeg("-stream_loop", -1, "-i", clip, "-frames:v", count, "-f", "yuv4mpegpipe", "-")
        with subprocess.Popen(list(map(str, loop)), stdout=subprocess.PIPE) as feeder:
            return commands.run(
                commands.encode("-", os.devnull, threads=0, **options), feeder.stdout
            ).megabytes

    stream = made(bench, LEVEL_5_HEVC, bench.excerpt(bench.large_clip, 18, "3840x2160"), copies=2)
    plain, brief, lasting = encoding(60, refs=5), encoding(100, crf=23), encoding(200, crf=23)
    return (
        f"On all cores, encoding 1080p peaks at {plain:.0f} MB with 5 references, and with `--crf` at "
        f"{brief:.0f} MB for 100 frames and {lasting:.0f} MB for 200; decoding 2160p Main 10 on 16 threads "
        f"peaks at {commands.run(commands.decode(stream, 16)).megabytes:.0f} MB."
    )
