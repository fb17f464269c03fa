"""Reaching frames in the middle of a file, and making RGB of them, beside PyAV in the same process."""

import itertools
import time
from collections.abc import Callable
from pathlib import Path

import av

import bitskip
from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.figures import markdown

COUNT = 16  # frames that are taken


def against_pyav(bench: Bench) -> str:
    return markdown(["CPU time on one thread", "Against PyAV"], [*_seeking(bench), _rgb(bench)])


def _seeking(bench: Bench) -> list[list[str]]:
    """Bunny eight times over, by x264 at its defaults. Each side opens, and we index, the file anew."""
    once, path = bench.work / "bunny-x264.mp4", bench.work / "bunny-long.mp4"
    if not path.exists():
        source = bench.file("clips/bunny_720p.mp4")
        commands.run(commands.ffmpeg("-i", source, "-an", "-c:v", "libx264", once))
        commands.run(commands.ffmpeg("-stream_loop", 7, "-i", once, "-c", "copy", path))
    rows = []
    for first in (1000, 924):

        def ours(first: int = first) -> None:
            with bitskip.Video(path, threads=1, blocks=["vectors"]) as video:
                assert len(video[first : first + COUNT]) == COUNT

        what = f"{COUNT} frames of a 720p MP4 with vectors, from {first % 132} after a key frame"
        rows.append(_race(bench, what, ours, lambda first=first: _pyav_frames(path, first)))
    return rows


def _rgb(bench: Bench) -> list[str]:
    path = bench.file("clips/bunny_720p.mp4")
    ours = list(itertools.islice(bitskip.decode(path), COUNT))
    with av.open(str(path)) as container:
        theirs = list(itertools.islice(container.decode(video=0), COUNT))
    reformatter = av.video.reformatter.VideoReformatter()  # kept between frames, which is PyAV at its fastest

    def convert_ours() -> None:
        for frame in ours:
            frame.to_rgb()

    def convert_theirs() -> None:
        for frame in theirs:
            reformatter.reformat(frame, format="rgb24", threads=1).to_ndarray()

    return _race(bench, "720p to RGB", convert_ours, convert_theirs)


def _pyav_frames(path: Path, first: int) -> None:
    with av.open(str(path)) as container:
        video = container.streams.video[0]
        video.codec_context.options, video.codec_context.thread_count = {"flags2": "+export_mvs"}, 1
        assert video.average_rate and video.time_base
        start = round(first / video.average_rate / video.time_base)
        container.seek(start, stream=video)
        wanted = (frame for frame in container.decode(video) if (frame.pts or 0) >= start)
        assert len(list(itertools.islice(wanted, COUNT))) == COUNT


def _race(bench: Bench, what: str, *runners: Callable[[], None]) -> list[str]:
    def seconds(run: Callable[[], None]) -> float:
        start = time.process_time()
        run()
        return time.process_time() - start

    _loading, *laps = [[seconds(run) for run in runners] for _ in range(bench.repeats + 1)]
    ours, theirs = (min(times) for times in zip(*laps, strict=True))
    return [what, f"{ours / theirs:.2f}x"]
