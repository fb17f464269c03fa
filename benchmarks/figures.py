"""Figures beside their targets, as Markdown."""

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


def row(
    what: str,
    value: float | None,
    style: str,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    detail: str = "",
) -> Row:
    """A figure, with its target if it has one."""
    measured = ("n/a" if value is None else style.format(value)) + (detail and f" ({detail})")
    if at_most is not None:
        return checked(
            what, measured, f"{_round(style, at_most)} or less", value is not None and value <= at_most
        )
    if at_least is not None:
        return checked(
            what, measured, f"{_round(style, at_least)} or more", value is not None and value >= at_least
        )
    return [what, measured, "", ""]


def checked(what: str, measured: str, target: str, is_met: bool) -> Row:
    return [what, measured, target, "yes" if is_met else "**no**"]


def _round(style: str, target: float) -> str:
    return re.sub(r"\.\df", "g", style).format(target).replace("+0%", "0%")


def targets(rows: Iterable[Row]) -> str:
    return markdown(["What", "Measured", "Target", "Met"], rows)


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
