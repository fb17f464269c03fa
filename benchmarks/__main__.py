"""Measures Bitskip beside x264, x265, FFmpeg and the reference software, and prints Markdown."""

import argparse
import shutil
import sys
import time
from pathlib import Path

from benchmarks import (
    abs_format_2,
    access,
    defaults,
    exactness,
    figures,
    h264_formats,
    hevc_decoding,
    memory,
    papers,
    presets,
    rates,
    speed,
)
from benchmarks.bench import Bench
from bitskip import BitskipError

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "benchmarks.md"
SECTIONS = {
    "exactness": exactness.vectors,
    "defaults": defaults.against_x264,
    "presets": presets.presets,
    "bitrate": rates.accuracy,
    "decoding": speed.decoding,
    "h264-formats": h264_formats.formats,
    "seeking": access.seeking,
    "rgb": access.rgb,
    "threads": speed.threads,
    "hevc-decoding": hevc_decoding.one_thread,
    "hevc-threads": hevc_decoding.two_threads,
    "hevc-memory": hevc_decoding.memory,
    "startup": speed.startup,
    "scaling": speed.scaling,
    "memory": memory.peaks,
    "anchors": papers.anchors,
    "abs": papers.adaptive_bit_skip,
    "abs-2": abs_format_2.gains,
    "abs-2-speed": abs_format_2.speed,
    "edge": papers.edge,
    "variation": papers.variation,
    "motion": papers.motion,
    "hevc": papers.hevc,
    "modern": papers.modern,
    "ideas": papers.ideas,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("material", type=Path, help="the folder that holds clips/, vectors/ and reference/")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; by default all")
    parser.add_argument("--repeats", type=int, default=11, help="of each timed command (default: 11)")
    parser.add_argument("--frames", type=int, help="a trial on this many frames, whose figures mean little")
    parser.add_argument("--work", type=Path, default=ROOT / "build" / "benchmarks", help="for kept runs")
    parser.add_argument("--write", action="store_true", help="put the tables and the plot into docs/")
    arguments = parser.parse_intermixed_args()
    for name in set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {name}")
    if arguments.repeats < 1 or (arguments.frames is not None and arguments.frames < 1):
        parser.error("--repeats and --frames must be 1 or more")
    if arguments.write and arguments.frames:
        parser.error("a trial's figures do not belong in the docs")
    if not (arguments.material / "reference" / "rd_points.csv").is_file():
        parser.error(f"{arguments.material} has no reference/rd_points.csv")
    for program in ("ffmpeg", "x264", "x265"):
        if not shutil.which(program):
            parser.error(f"{program} is not on PATH")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    arguments.work.mkdir(parents=True, exist_ok=True)
    bench = Bench(arguments.material.resolve(), arguments.work.resolve(), arguments.repeats, arguments.frames)
    status = 0

    def publish(name: str, text: str) -> None:
        print(f"## {name}\n\n{text}\n", flush=True)
        if arguments.write:
            PAGE.write_text(figures.replace_section(PAGE.read_text("utf-8"), name, text), "utf-8")

    publish("machine", figures.machine())
    for name in arguments.sections or SECTIONS:
        start = time.monotonic()
        try:
            publish(name, "\n\n".join(SECTIONS[name](bench)))
        except BitskipError as error:
            print(f"{name} failed: {error}", file=sys.stderr)
            status = 1
            continue
        print(f"{name} took {time.monotonic() - start:.0f} s", file=sys.stderr)
        if name == "presets" and arguments.write:
            shutil.copyfile(bench.work / presets.PLOT, PAGE.with_name(presets.PLOT))
    return status


if __name__ == "__main__":
    sys.exit(main())
