"""Raw YUV, which says nothing about itself: the caller or the file's name must."""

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

SUFFIXES = (".yuv", ".raw", ".i420", ".cif", ".qcif", ".nv12", ".nv21", ".yv12", ".yuyv", ".uyvy", ".p010")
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
# By a word in the name: the chroma format, and the order of the samples (see Layout.order).
NAMED_LAYOUTS = {
    "nv12|p01[026]": ("420", "y uv"),
    "nv21": ("420", "y vu"),
    "nv16|p21[026]": ("422", "y uv"),
    "nv24|p41[026]": ("444", "y uv"),
    "nv42": ("444", "y vu"),
    "yv12": ("420", "y v u"),
    "yv16": ("422", "y v u"),
    "yv24": ("444", "y v u"),
    "yuyv(422)?|yuy2|y21[026]": ("422", "yuyv"),
    "uyvy(422)?": ("422", "uyvy"),
    "yvyu(422)?": ("422", "yvyu"),
    "(yuvj?|[ip])?422p?[0-9]{0,2}": ("422", ""),
    "(yuvj?|[ip])?444p?[0-9]{0,2}": ("444", ""),
    "(yuvj?|[ip])440p?[0-9]{0,2}": ("440", ""),
    "(yuvj?|[ip])411p?": ("411", ""),
    "(yuvj?|[ip])420p?[0-9]{0,2}": ("420", ""),
    "(yuv|[ip])?400p?[0-9]{0,2}|gr[ae]y[0-9]{0,2}|y800|y8": ("mono", ""),
}
UNREAD_LAYOUTS = (
    "v210|v410|y410|ayuv|vuya|nv20|yuv410p|yuva4[024][024]p[0-9]*|(a?rgb|a?bgr|gbr)[ap0]?[0-9]{0,2}"
)
HIGH_ALIGNED = "[py][024](1[026])"  # the names of layouts that keep their bits at the top of each word


def size_in(text: str) -> tuple[int, int] | None:
    """The size in a text such as `bus_352x288.yuv` or `cif`."""
    if found := re.search(r"(?<![0-9])([0-9]{1,9})x([0-9]{1,9})(?![0-9])", text.lower()):
        return int(found[1]), int(found[2])
    found = re.search(NAMED_SIZE, text.lower())
    return NAMED_SIZES[found[1]] if found else None


def describe(
    source: Input, size: tuple[int, int] | None, depth: int | None, like: Layout | None = None
) -> tuple[Layout, Display]:
    """Takes what the caller did not give from a name such as `Market_1920x1080_60fps_10bit_420.yuv`.

    What neither says is as in `like`.
    """
    name = os.path.basename(source.name).lower()
    size = size or size_in(name) or (like and (like.width, like.height))
    if not size:
        raise MediaError(
            f"{source.name} is raw YUV of unknown size; give --size WxH, or a name such as clip_352x288.yuv"
        )
    check_size(source.name, *size)
    layout = _named_layout(source, name, like or Layout(*size))._replace(width=size[0], height=size[1])
    if depth and not layout.shift:
        layout = layout._replace(depth=depth)
    _check_length(source, layout)
    rate = re.search(r"(?<![0-9.])([1-9][0-9]{0,2}(?:\.[0-9]{1,3})?)_?(?:fps|hz)", name) or re.search(
        r"[0-9]x[0-9]+_(24|25|30|50|60|100|120)[_.]", name
    )
    is_full = bool(_word("yuvj4[0-9]{2}p", name) or (layout.chroma == "mono" and re.search("gr[ae]y", name)))
    return layout, Display(fps=Fraction(rate[1]) if rate else None, full_range=is_full)


def read_frames(source: Input, layout: Layout, display: Display, as_stored: bool = False) -> Iterator[Frame]:
    for index in itertools.count():
        if not source.peek(1) or not (planes := read_planes(source, layout, index)):
            return
        yield layout.frame(planes, display, as_stored)


def _word(pattern: str, name: str) -> re.Match[str] | None:
    """A name that starts with such a word, as `gray_whale_cif.yuv` does, is more likely its title."""
    start = "(?<=[^a-z0-9])" if re.match("gr[ae]y|4[0-9]{2}|rgb", name) else "(?<![a-z0-9])"
    return re.search(f"{start}(?:{pattern})(?:le|be)?(?![a-z0-9])", name)


def _named_layout(source: Input, name: str, layout: Layout) -> Layout:
    if found := _word(UNREAD_LAYOUTS, name):
        raise MediaError(
            f"{source.name} is named as {found[0]}, a raw layout that is not read; ffmpeg converts it"
        )
    for pattern, (chroma, order) in NAMED_LAYOUTS.items():
        if found := _word(pattern, name):
            named = layout._replace(chroma=chroma, order=order, is_big_endian=found[0].endswith("be"))
            layout = named._replace(depth=8) if order or found[0][0] in "yg" else named
            break
    if found := _word(HIGH_ALIGNED, name):
        return layout._replace(depth=int(found[1]), shift=16 - int(found[1]))
    depths = "(8|9|10|12|14|16)"
    found = re.search(rf"(?<![0-9]){depths}[-_]?b(?:its?)?(?![a-z])|(?:4[024][024]p|gr[ae]y){depths}", name)
    return layout._replace(depth=int(found[1] or found[2])) if found else layout


def _check_length(source: Input, layout: Layout) -> None:
    """A wrong size would turn every frame into noise, and a length that does not fit is its only sign."""
    frames, left = divmod(source.size or 0, layout.frame_bytes)
    if left:
        raise MediaError(
            f"{source.name} has {source.size:,} bytes, but a {layout.width}x{layout.height} "
            f"{layout.chroma_name} frame at {layout.depth} bits takes {layout.frame_bytes:,}: that is "
            f"{frames} frames and {left:,} bytes over; check --size and --depth"
        )
