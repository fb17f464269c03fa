"""The suffix of an output file picks its format."""

from __future__ import annotations

import os
from collections import deque
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bitskip.media.output import Destination, is_special
from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from fractions import Fraction

    from bitskip.media.containers.sound import Sound

PICTURE_FORMATS = {".y4m": "y4m", ".yuv": "yuv", ".png": "png"}
STREAM_FORMATS = {
    ".264": "h264",
    ".h264": "h264",
    ".265": "hevc",
    ".h265": "hevc",
    ".hevc": "hevc",
    ".abs": "abs",
    ".mp4": "mp4",
    ".m4v": "mp4",
    ".mov": "mov",
    ".mkv": "matroska",
    ".ts": "mpegts",
    ".bin": "annex-b",
}
CONTAINERS = ("mp4", "mov", "matroska", "mpegts")
TITLES = {"h264": "H.264", "hevc": "HEVC", "abs": "ABS"}


@dataclass(eq=False, repr=False)
class Packaging:
    """What a container gets besides the stream."""

    fps: Fraction | None = None  # None: the stream's own
    times: deque[Fraction | None] = field(default_factory=deque)  # of the frames to come, in output order
    sound: Sound | None = None
    sets_change: bool = False  # whether parameter sets other than the first picture's will come


def suffix_of(destination: Destination) -> str:
    name = destination if isinstance(destination, str | os.PathLike) else getattr(destination, "name", "")
    return os.path.splitext(name)[1].lower() if isinstance(name, str | os.PathLike) else ""


def picture_format(destination: Destination) -> str:
    return _format(destination, PICTURE_FORMATS, "y4m", "pictures are written as .y4m, .yuv or .png")


def stream_format(destination: Destination) -> str:
    return _format(
        destination,
        STREAM_FORMATS,
        "annex-b",
        "a stream is written as .264, .265, .abs, .mp4, .mov, .mkv or .ts",
    )


def check_holds(destination: Destination, codec: str) -> None:
    """Refuses a name that would pass a stream off as another kind. `codec` is a key of TITLES."""
    wanted = stream_format(destination)
    if codec == "abs" and wanted in (*CONTAINERS, "h264"):
        raise OptionError(
            f"no player shows ABS, so it cannot go into {destination}; "
            f"write an .abs file, then run: bitskip convert FILE.abs -o FILE{suffix_of(destination)}"
        )
    if wanted in TITLES and wanted != codec:
        raise OptionError(f"{destination} names an {TITLES[wanted]} file, but the stream is {TITLES[codec]}")


def _format(destination: Destination, formats: dict[str, str], default: str, advice: str) -> str:
    suffix = suffix_of(destination)
    if suffix in formats:
        return formats[suffix]
    if not suffix or not isinstance(destination, str | os.PathLike) or is_special(destination):
        return default
    raise OptionError(f"cannot write {destination}: {advice}")
