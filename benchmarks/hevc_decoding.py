"""HEVC decoding of x265's streams, beside FFmpeg: time on one thread, gain from two, and memory."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.figures import MEGABYTES, RATIO, markdown

MOST_LAPS = 2
# The clip, its size, its depth, and how often its first 24 frames are repeated.
STREAMS = {
    "Cockatoo, 720p": ("cockatoo_720p.mp4", "1280x720", 8, 30),
    "Bunny, 1080p": ("bunny_720p.mp4", "1920x1080", 8, 15),
    "Bunny, 720p, 10 bits": ("bunny_720p.mp4", "1280x720", 10, 20),
}


def _stream(
    bench: Bench, clip: str, size: str, depth: int, copies: int, *flags: object, frames: int = 24
) -> Path:
    """By x265 at its defaults, but for the flags. Copies are joined, so that start-up counts for little."""
    path = bench.work / f"{Path(clip).stem}-{size}-{depth}-{bench.frames or frames}.265"
    if not path.exists():
        source, once = bench.excerpt(clip, frames, size), path.with_suffix(".once")
        commands.run(["x265", "--no-info", "--output-depth", depth, *flags, "--input", source, "-o", once])
        path.write_bytes(copies * once.read_bytes())
    return path


def one_thread(bench: Bench) -> Iterator[str]:
    bench, rows = replace(bench, repeats=min(bench.repeats, MOST_LAPS)), []
    for name, recipe in STREAMS.items():
        stream = _stream(bench, *recipe)
        ours, theirs = bench.race(commands.decode(stream), commands.ffmpeg_decode(stream))
        rows.append([name, f"{ours.cpu:.2f} s", f"{theirs.cpu:.2f} s", RATIO.format(ours.cpu / theirs.cpu)])
    yield markdown(["x265's stream", "CPU time", "FFmpeg's", "Ratio"], rows)


def two_threads(bench: Bench) -> Iterator[str]:
    bench, rows = replace(bench, repeats=min(bench.repeats, MOST_LAPS)), []
    for name in ("Cockatoo, 720p", "Bunny, 1080p"):
        stream = _stream(bench, *STREAMS[name])
        one, two, peer_one, peer_two = bench.race(
            *(
                decode(stream, count)
                for decode in (commands.decode, commands.ffmpeg_decode)
                for count in (1, 2)
            )
        )
        rows.append([name, RATIO.format(one.wall / two.wall), RATIO.format(peer_one.wall / peer_two.wall)])
    yield markdown(["x265's stream", "Speed-up from two threads", "FFmpeg's"], rows)


def memory(bench: Bench) -> Iterator[str]:
    """With as many references as level 5 allows at this size."""
    flags = "--preset", "ultrafast", "--ref", 5, "--bframes", 3
    stream = _stream(bench, "bunny_720p.mp4", "3840x2160", 10, 2, *flags, frames=18)
    rows = []
    for threads in (1, 2, 16):
        runs = (commands.run(decode(stream, threads)) for decode in (commands.decode, commands.ffmpeg_decode))
        rows.append([str(threads), *(MEGABYTES.format(usage.megabytes) for usage in runs)])
    yield markdown(["Threads, for 2160p Main 10", "Peak memory", "FFmpeg's"], rows)
