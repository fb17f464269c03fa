"""Figures, as Markdown."""

import os
import platform
import re
import subprocess
from collections.abc import Iterable, Sequence

import bitskip
from bitskip.picture import cpu
from bitskip.studies.run import processor_name

PERCENT, RATIO, SHARE, SECONDS, MEGABYTES = "{:+.2f}%", "{:.2f}x", "{:.1f}%", "{:.2f} s", "{:.0f} MB"

Row = list[str]


def row(what: str, value: float | None, style: str, detail: str = "") -> Row:
    return [what, ("n/a" if value is None else style.format(value)) + (detail and f" ({detail})")]


def measured(rows: Iterable[Row]) -> str:
    return markdown(["What", "Measured"], rows)


def markdown(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(cells)} |" for cells in (headings, *rows))
    return "\n".join([head, "|---" * len(headings) + "|", *body])


def replace_section(page: str, name: str, text: str) -> str:
    before, start, rest = page.partition(f"<!-- measured: {name} -->\n")
    _, end, after = rest.partition("<!-- end -->")
    if not end:
        raise bitskip.BitskipError(f"the page has no markers for {name}")
    return f"{before}{start}{text}\n{end}{after}"


def machine() -> str:
    def version(*command: str) -> str:
        done = subprocess.run(command, capture_output=True, text=True)
        found = re.search(r"(?:version|x264) (\d[\d.]*\d)", done.stdout + done.stderr)
        return found[1] if found else "of unknown version"

    return (
        f"{processor_name()}, {os.cpu_count()} logical cores, AVX2 {'on' if cpu.uses_avx2() else 'off'}. "
        f"Bitskip {bitskip.__version__} on Python {platform.python_version()}; "
        f"x264 {version('x264', '--version')}, x265 {version('x265', '--version')}, "
        f"FFmpeg {version('ffmpeg', '-version')}."
    )
