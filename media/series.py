"""A clip as one image file for each frame: a folder, or names such as f%03d.png."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from bitskip.picture.errors import MediaError

if TYPE_CHECKING:
    from bitskip.picture.frame import Frame

IMAGE_SUFFIX = r"(?i).*\.(png|jpe?g|bmp|tiff?|webp|p[bgpna]m|tga|dpx|exr|qoi|avif|heic|jp2|jxl|gif)"
NUMBER = re.compile(r"%(0?[0-9]{0,2})d")


def is_pattern(path: str | os.PathLike[str]) -> bool:
    return len(NUMBER.findall(os.path.basename(path))) == 1


def numbered(pattern: str | os.PathLike[str], number: int) -> str:
    folder, name = os.path.split(pattern)
    return os.path.join(folder, NUMBER.sub(lambda found: str(number).zfill(int(found[1] or 0)), name))


def named_by(pattern: str | os.PathLike[str]) -> list[str]:
    """The files that exist, by their numbers."""
    folder, name = os.path.split(pattern)
    before, width, after = NUMBER.split(name)
    digits = f"[0-9]{{{int(width or 0) or 1}}}|[1-9][0-9]{{{int(width or 0)},}}"
    return _matching(folder, f"{re.escape(before)}({digits}){re.escape(after)}")


def images_of(source: object) -> list[str] | None:
    """In natural order, in which 9 comes before 10. None if the source is no series."""
    if not isinstance(source, str | os.PathLike):
        return None
    if os.path.isdir(source):
        paths = _matching(os.fspath(source), IMAGE_SUFFIX)
    elif is_pattern(source) and not os.path.lexists(source):
        paths = named_by(source)
    else:
        return None
    if not paths:
        what = "it is a directory without images" if os.path.isdir(source) else "no file has such a name"
        raise MediaError(f"cannot read {source}: {what}")
    return paths


def png_of(frame: Frame) -> bytes:
    import av

    encoder = av.CodecContext.create("png", "w")
    encoder.width, encoder.height, encoder.pix_fmt = frame.width, frame.height, "rgb24"
    encoder.options, encoder.thread_count = {"pred": "up", "compression_level": "3"}, 1
    if aspect := frame.display.sample_aspect:
        encoder.sample_aspect_ratio = aspect.limit_denominator(0xFFFF)
    picture = av.VideoFrame.from_numpy_buffer(frame.to_rgb(), "rgb24")
    return b"".join(map(bytes, encoder.encode(picture) + encoder.encode(None)))


def _matching(folder: str, pattern: str) -> list[str]:
    def natural(name: str) -> tuple[list[str | int], str]:
        parts = re.split(r"([0-9]+)", name.lower())
        return [int(part) if place % 2 else part for place, part in enumerate(parts)], name

    try:
        names = os.listdir(folder or ".")
    except (OSError, ValueError):
        return []
    wanted = (name for name in names if re.fullmatch(pattern, name) and not name.startswith("."))
    paths = (os.path.join(folder, name) for name in sorted(wanted, key=natural))
    return list(filter(os.path.isfile, paths))
