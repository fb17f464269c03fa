"""The decoder beside FFmpeg's, on streams of x264 and x265 and on recorded ones."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import commands
from benchmarks.bench import Bench
from benchmarks.figures import MEGABYTES, RATIO, markdown

# The encoder with its flags, the size, and how many copies of the first 24 frames are joined.
FORMATS = {
    "High 10": ("x264 --output-depth 10", "1280x720", 8),
    "1080i MBAFF": ("x264 --tff", "1920x1080", 5),
    "4:2:2 at 10 bits": ("x264 --output-csp i422 --output-depth 10", "1280x720", 8),
    "4:4:4": ("x264 --output-csp i444", "1280x720", 8),
    "HEVC": ("x265 --no-info", "1280x720", 12),
    "HEVC 1080p": ("x265 --no-info", "1920x1080", 8),
    "HEVC Main 10": ("x265 --no-info --output-depth 10", "1280x720", 12),
}
# Under the material's vectors/, and how many copies are joined.
RECORDED = {
    "Vector, 1080p CABAC": ("high/VID_1920x1080_cabac_temporal_direct.264", 1),
    "Vector, 1080p CAVLC": ("high/VID_1920x1080_cavlc_temporal_direct.264", 1),
    "Broadcast, 1080i fields": ("interlace/broadcast_1080i_intra_first.ts", 8),
}
HEADINGS = ["Stream", "CPU time", "`portable` against AVX2", "Gain from two threads", "Peak memory"]


def against_ffmpeg(bench: Bench) -> str:
    rows = []
    for name, stream in _streams(bench):
        ours, theirs, portable, our_two, their_two = bench.race(
            commands.decode(stream),
            commands.ffmpeg_decode(stream),
            commands.portable(commands.decode(stream)),
            commands.decode(stream, 2),
            commands.ffmpeg_decode(stream, 2),
        )
        rows.append(
            [
                name,
                RATIO.format(ours.cpu / theirs.cpu),
                RATIO.format(portable.cpu / ours.cpu),
                f"{RATIO.format(ours.wall / our_two.wall)} ({RATIO.format(theirs.wall / their_two.wall)})",
                f"{MEGABYTES.format(ours.megabytes)} ({theirs.megabytes:.0f})",
            ]
        )
    return markdown(HEADINGS, rows)


def made(bench: Bench, encoder: str, source: Path, copies: int = 1) -> Path:
    """By x264 or x265 at its defaults, but for the flags that follow its name."""
    path = source.with_name(f"{source.stem}{encoder.replace(' ', '')}-{copies}.{encoder[1:4]}")
    if not path.exists():
        once = path.with_name(f"once{path.suffix}")
        commands.run([*encoder.split(), "-o", once, source])
        path.write_bytes((1 if bench.frames else copies) * once.read_bytes())
    return path


def _streams(bench: Bench) -> Iterator[tuple[str, Path]]:
    if bench.material and not bench.own_clips:
        for name, (file, copies) in RECORDED.items():
            yield name, _joined(bench, bench.material / "vectors" / file, copies)
    for clip in bench.own_clips or [bench.large_clip]:
        yield f"{clip.stem}, by x264", made(bench, "x264", bench.excerpt(clip, 300, "iw:ih"))
    for name, (encoder, size, copies) in FORMATS.items():
        yield name, made(bench, encoder, bench.excerpt(bench.large_clip, 24, size), copies)


def _joined(bench: Bench, recording: Path, copies: int) -> Path:
    if copies == 1:
        return recording
    path = bench.work / f"{recording.stem}.264"
    commands.run(commands.ffmpeg("-i", recording, "-an", "-c:v", "copy", "-f", "h264", path))
    path.write_bytes((1 if bench.frames else copies) * path.read_bytes())
    return path
