"""Figures, as Markdown."""

import os
import platform
import re
import subprocess
from collections.abc import Iterable, Sequence

import bitskip
from bitskip.picture import cpu
from bitskip.studies.run import processor_name

PERCENT, RATIO, MEGABYTES = "{:+.2f}%", "{:.2f}x", "{:.0f} MB"


def markdown(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(cells)} |" for cells in (headings, *rows))
    return "\n".join([head, "|---" * len(headings) + "|", *body])


def marker(name: str) -> str:
    return f"<!-- measured: {name} -->"


def replace_section(page: str, name: str, text: str) -> str:
    """The table or sentence that follows the marker, up to the next empty line or marker."""
    block = re.compile(rf"({marker(name)}\n+).+?(?=\n\n|\s+<!-- measured|\n?\Z)", re.DOTALL)
    return block.sub(lambda found: found[1] + text, page, count=1)


def machine() -> str:
    def version(*command: str) -> str:
        done = subprocess.run(command, capture_output=True, text=True)
        found = re.search(r"(?:version|x264) (\d[\d.]*\d)", done.stdout + done.stderr)
        return found[1] if found else "of unknown version"

    return (
        f"{processor_name()}, {os.cpu_count()} logical cores, SIMD {cpu.in_use()}. "
        f"Bitskip {bitskip.__version__} on Python {platform.python_version()}; "
        f"x264 {version('x264', '--version')}, x265 {version('x265', '--version')}, "
        f"FFmpeg {version('ffmpeg', '-version')}."
    )
