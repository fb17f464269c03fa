"""Raw planar YUV, which says nothing about itself: the caller or the file's name must."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterator
from fractions import Fraction

from bitskip.media.input import Input
from bitskip.media.planar import Layout, check_size, read_planes
from bitskip.picture.errors import MediaError
from bitskip.picture.frame import Display, Frame

SUFFIXES = (".yuv", ".raw", ".i420", ".cif", ".qcif")
NAMED_SIZES = {
    "sqcif": (128, 96),
    "qcif": (176, 144),
    "cif": (352, 288),
    "4cif": (704, 576),
    "sif": (352, 240),
    "qvga": (320, 240),
    "vga": (640, 480),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
    "2160p": (3840, 2160),
}
NAMED_SIZE = rf"(?<![a-z0-9])({'|'.join(NAMED_SIZES)})(?![a-z])"


def size_in(text: str) -> tuple[int, int] | None:
    """The size in a text such as `bus_352x288.yuv` or `cif`."""
    if found := re.search(r"(?<![0-9])([0-9]{1,9})x([0-9]{1,9})(?![0-9])", text.lower()):
        return int(found[1]), int(found[2])
    found = re.search(NAMED_SIZE, text.lower())
    return NAMED_SIZES[found[1]] if found else None


def describe(source: Input, size: tuple[int, int] | None, depth: int | None) -> tuple[Layout, Display]:
    """Takes what the caller did not give from a name such as `Market_1920x1080_60fps_10bit_420.yuv`."""
    name = os.path.basename(source.name).lower()
    size = size or size_in(name)
    if not size:
        raise MediaError(
            f"{source.name} is raw YUV of unknown size; give --size WxH, or a name such as clip_352x288.yuv"
        )
    check_size(source.name, *size)
    named_depth = re.search(r"(?<![0-9])(10|12|16)[-_]?b(?:its?)?(?![a-z])|4[024][024]p(10|12|16)", name)
    if not depth:
        depth = int(named_depth[1] or named_depth[2]) if named_depth else 8
    chroma = re.search(r"(?:[-_.]|yuv|[-_.]p)(422|444)(?![0-9x])", name)
    layout = Layout(*size, depth, chroma[1] if chroma else "420")
    _check_length(source, layout)
    rate = re.search(r"(?<![0-9.])([1-9][0-9]{0,2}(?:\.[0-9]{1,3})?)_?(?:fps|hz)", name) or re.search(
        r"[0-9]x[0-9]+_(24|25|30|50|60|100|120)[_.]", name
    )
    return layout, Display(fps=Fraction(rate[1]) if rate else None)


def read_frames(source: Input, layout: Layout, display: Display) -> Iterator[Frame]:
    for index in itertools.count():
        if not source.peek(1) or not (planes := read_planes(source, layout, index)):
            return
        yield layout.frame(planes, display)


def _check_length(source: Input, layout: Layout) -> None:
    """A wrong size would turn every frame into noise, and a length that does not fit is its only sign."""
    frames, left = divmod(source.size or 0, layout.frame_bytes)
    if left:
        raise MediaError(
            f"{source.name} has {source.size:,} bytes, but a {layout.width}x{layout.height} "
            f"{':'.join(layout.chroma)} frame at {layout.depth} bits takes {layout.frame_bytes:,}: that is "
            f"{frames} frames and {left:,} bytes over; check --size and --depth"
        )
