"""YUV4MPEG2: one header line, then each frame's planes after a line that starts with FRAME."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from fractions import Fraction

from bitskip.media.input import Input
from bitskip.media.planar import INTERLACED, Layout, at_depth, check_size, read_planes, report_cut
from bitskip.picture.errors import MediaError, notify
from bitskip.picture.frame import DEFAULT_FPS, Display, Frame

SIGNATURE = b"YUV4MPEG2"
FRAME_LINE = b"FRAME\n"
LINE_LIMIT = 1 << 20
SITINGS = ("mpeg2", "jpeg", "paldv")  # in the order of Display.chroma_location
COLOUR_SPACE = r"(420|422|444|440|411|mono)(?:p?(8|9|10|12|14|16)|(mpeg2|jpeg|paldv)|(alpha))?"


def read_header(source: Input, as_stored: bool = False) -> tuple[Layout, Display]:
    line = source.read_line(LINE_LIMIT)
    if not line.endswith(b"\n"):
        raise MediaError(f"{source.name}: the Y4M header does not end")
    words = [word.decode("latin-1") for word in line.split()[1:]]
    tags = {word[0]: word[1:] for word in words}
    extensions = dict(word[1:].upper().partition("=")[::2] for word in words if word[0] == "X")

    space = tags.get("C") or extensions.get("YSCSS", "420")
    if not (parts := re.fullmatch(COLOUR_SPACE, space.lower())):
        raise MediaError(f"{source.name}: the Y4M colour space {space[:20]!r} is not supported")
    chroma, depth, siting, alpha = parts.groups()
    width, height = (_dimension(source, tags, tag) for tag in "WH")
    check_size(source.name, width, height)
    if tags.get("I") in ("t", "b", "m") and not as_stored:
        notify(INTERLACED.format(source.name))
    display = Display(
        fps=_ratio(source, tags, "F"),
        sample_aspect=_ratio(source, tags, "A"),
        full_range=extensions.get("COLORRANGE") == "FULL",
        chroma_location=0 if depth or chroma == "mono" else SITINGS.index(siting or "jpeg"),
    )
    return Layout(width, height, int(depth or 8), chroma, bool(alpha)), display


def read_frames(source: Input, layout: Layout, display: Display, as_stored: bool = False) -> Iterator[Frame]:
    for index in itertools.count():
        line = source.read_line(LINE_LIMIT)
        if not line or (line.isspace() and not source.peek(1)):
            return
        if not b"FRAME".startswith(line[:5]) or len(line) == LINE_LIMIT:
            raise MediaError(
                f"{source.name}: frame {index} does not start with FRAME; "
                "the file is damaged, or its header gives the wrong size or colour space"
            )
        if not line.endswith(b"\n"):
            report_cut(source, index)
            return
        if not (planes := read_planes(source, layout, index)):
            return
        yield layout.frame(planes, display, as_stored)


def writable(frame: Frame) -> Frame:
    """Y4M has no names for 11 and 13 bits."""
    if frame.depth not in (11, 13):
        return frame
    notify(f"Y4M cannot hold {frame.depth} bits a sample, so they are written as {frame.depth + 1}; .yuv can")
    return at_depth(frame, frame.depth + 1)


def header(frame: Frame) -> bytes:
    display = frame.display
    fps = display.fps or DEFAULT_FPS
    aspect = display.sample_aspect.as_integer_ratio() if display.sample_aspect else (0, 0)
    # The three sitings that Y4M cannot name get the one in the same column.
    siting = SITINGS[display.chroma_location if display.chroma_location < 3 else display.chroma_location % 2]
    chroma = Layout.of(frame).chroma
    variant = f"p{frame.depth}" if frame.depth > 8 else siting if chroma == "420" else ""
    scan = (display.field_order or "progressive")[0]
    return (
        f"YUV4MPEG2 W{frame.width} H{frame.height} F{fps.numerator}:{fps.denominator} I{scan} "
        f"A{aspect[0]}:{aspect[1]} C{chroma}{variant} "
        f"XCOLORRANGE={'FULL' if display.full_range else 'LIMITED'}\n"
    ).encode()


def _dimension(source: Input, tags: dict[str, str], tag: str) -> int:
    if tag not in tags:
        raise MediaError(f"{source.name}: the Y4M header has no {tag} tag")
    if not re.fullmatch(r"[0-9]{1,18}", tags[tag]):
        raise MediaError(f"{source.name}: the Y4M tag {tag + tags[tag][:20]!r} is not a size")
    return int(tags[tag])


def _ratio(source: Input, tags: dict[str, str], tag: str) -> Fraction | None:
    """None stands for unknown, which is written 0:0."""
    if not (parts := re.fullmatch(r"([0-9]{1,18})(?::([0-9]{1,18}))?", tags.get(tag, "0:0"))):
        raise MediaError(f"{source.name}: the Y4M tag {tag + tags[tag][:20]!r} is not a ratio such as 30:1")
    numerator, denominator = int(parts[1]), int(parts[2] or 1)
    return Fraction(numerator, denominator) if numerator and denominator else None
