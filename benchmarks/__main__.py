"""Measures Bitskip beside x264, x265, FFmpeg and the reference software, and prints Markdown."""

import argparse
import shutil
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks import (
    abs_format_2,
    access,
    decoding,
    exactness,
    figures,
    memory,
    papers,
    presets,
    rates,
    speed,
    tool_calls,
)
from benchmarks.bench import Bench
from bitskip import BitskipError

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
ON_ANY_CLIPS = {
    "presets": presets.against_x264,
    "threads": speed.threads,
    "bitrate": rates.accuracy,
    "decoding": decoding.against_ffmpeg,
    "startup": speed.startup,
    "scaling": speed.scaling,
    "memory": memory.peaks,
    "abs-2-speed": abs_format_2.speed,
    "tool-calls": tool_calls.cost,
}
SECTIONS = ON_ANY_CLIPS | {
    "exactness": exactness.vectors,
    "access": access.against_pyav,
    "anchors": papers.anchors,
    "abs": papers.adaptive_bit_skip,
    "abs-2": abs_format_2.gains,
    "edge": papers.edge,
    "variation": papers.variation,
    "motion": papers.motion,
    "hevc": papers.hevc,
    "modern": papers.modern,
    "ideas": papers.ideas,
}


def parse_arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("material", nargs="?", help="the folder that holds clips/, vectors/ and reference/")
    parser.add_argument(
        "sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; by default all that can run"
    )
    parser.add_argument(
        "--clips",
        nargs="+",
        type=Path,
        default=[],
        help=f"your own, with no material, for {', '.join(ON_ANY_CLIPS)}",
    )
    parser.add_argument("--repeats", type=int, default=11, help="of each timed command (default: 11)")
    parser.add_argument("--frames", type=int, help="a trial on this many frames, whose figures mean little")
    parser.add_argument("--work", type=Path, default=ROOT / "build" / "benchmarks", help="for kept runs")
    parser.add_argument("--write", action="store_true", help="put the figures into docs/")
    arguments = parser.parse_intermixed_args(words)
    if arguments.material in SECTIONS:
        arguments.material, arguments.sections = None, [arguments.material, *arguments.sections]
    for name in set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {name}")
    if arguments.repeats < 1 or (arguments.frames is not None and arguments.frames < 1):
        parser.error("--repeats and --frames must be 1 or more")
    if arguments.write and (arguments.frames or arguments.clips):
        parser.error("the docs hold figures of the whole material, not of a trial or of other clips")
    if not arguments.material and not arguments.clips:
        parser.error("name the material's folder, or --clips")
    for path in filter(None, [arguments.material, *arguments.clips]):
        if not Path(path).exists():
            parser.error(f"there is no {path}")
    for program in ("ffmpeg", "x264", "x265"):
        if not shutil.which(program):
            parser.error(f"{program} is not on PATH")
    return arguments


def page_of(name: str) -> Path:
    (page,) = (page for page in DOCS.glob("*.md") if figures.marker(name) in page.read_text("utf-8"))
    return page


def main(words: Sequence[str] | None = None) -> int:
    arguments = parse_arguments(words)
    arguments.work.mkdir(parents=True, exist_ok=True)
    material = Path(arguments.material).resolve() if arguments.material else None
    bench = Bench(material, arguments.work.resolve(), arguments.repeats, arguments.frames, arguments.clips)
    status = 0

    def publish(name: str, text: str) -> None:
        print(f"## {name}\n\n{text}\n", flush=True)
        if arguments.write:
            page = page_of(name)
            page.write_text(figures.replace_section(page.read_text("utf-8"), name, text), "utf-8")

    publish("machine", figures.machine())
    for name in arguments.sections or (ON_ANY_CLIPS if arguments.clips else SECTIONS):
        start = time.monotonic()
        try:
            publish(name, SECTIONS[name](bench))
        except BitskipError as error:
            print(f"{name} failed: {error}", file=sys.stderr)
            status = 1
        else:
            print(f"{name} took {time.monotonic() - start:.0f} s", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
