"""H.264 decoding beyond progressive 4:2:0, beside FFmpeg: time on one thread, and memory."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.figures import MEGABYTES, RATIO, markdown

MOST_LAPS = 2
# Bunny by x264: the size, the flags, and how often its first 24 frames are repeated.
MADE = {
    "1080i MBAFF, by x264": ("1920x1080", "--tff", 12),
    "720p 4:2:2 at 10 bits, by x264": ("1280x720", "--output-csp i422 --output-depth 10", 16),
    "720p 4:4:4, by x264": ("1280x720", "--output-csp i444", 16),
}
RECORDED = {
    "1080i field pictures, a broadcast": ("interlace/broadcast_1080i_intra_first.ts", 12),
    "1080i 4:2:2 at 10 bits, a camera": ("professional/sony_xavc_422_1080i.264", 10),
}


def _streams(bench: Bench) -> Iterator[tuple[str, Path]]:
    """Copies are joined, so that start-up counts for little."""
    for number, (name, (*recipe, copies)) in enumerate((MADE | RECORDED).items()):
        path = bench.work / f"format-{number}-{bench.frames or 24}.264"
        once = path.with_suffix(".once")
        if not path.exists():
            if name in MADE:
                size, flags = recipe
                source = bench.excerpt("bunny_720p.mp4", 24, size)
                commands.run(["x264", *flags.split(), "--muxer", "raw", "-o", once, source])
            else:
                source = bench.material / "vectors" / recipe[0]
                commands.run(commands.ffmpeg("-i", source, "-an", "-c:v", "copy", "-f", "h264", once))
            path.write_bytes((1 if bench.frames else copies) * once.read_bytes())
        yield name, path


def formats(bench: Bench) -> Iterator[str]:
    bench, rows = replace(bench, repeats=min(bench.repeats, MOST_LAPS)), []
    for name, stream in _streams(bench):
        ours, theirs = bench.race(commands.decode(stream), commands.ffmpeg_decode(stream))
        times = f"{ours.cpu:.2f} s", f"{theirs.cpu:.2f} s", RATIO.format(ours.cpu / theirs.cpu)
        rows.append([name, *times, MEGABYTES.format(ours.megabytes)])
    yield markdown(["H.264 stream", "CPU time", "FFmpeg's", "Ratio", "Peak memory"], rows)
