"""The suffix of an output file picks its format."""

from __future__ import annotations

import os

from bitskip.media.output import Destination, is_special
from bitskip.picture.errors import OptionError

PICTURE_FORMATS = {".y4m": "y4m", ".yuv": "yuv"}
STREAM_FORMATS = {
    ".264": "h264",
    ".h264": "h264",
    ".265": "hevc",
    ".h265": "hevc",
    ".hevc": "hevc",
    ".abs": "abs",
    ".mp4": "mp4",
    ".bin": "annex-b",
}
TITLES = {"h264": "H.264", "hevc": "HEVC", "abs": "ABS"}


def suffix_of(destination: Destination) -> str:
    name = destination if isinstance(destination, str | os.PathLike) else getattr(destination, "name", "")
    return os.path.splitext(name)[1].lower() if isinstance(name, str | os.PathLike) else ""


def picture_format(destination: Destination) -> str:
    return _format(destination, PICTURE_FORMATS, "y4m", "pictures are written as .y4m or .yuv")


def stream_format(destination: Destination) -> str:
    return _format(destination, STREAM_FORMATS, "annex-b", "a stream is written as .264, .265, .abs or .mp4")


def check_holds(destination: Destination, codec: str) -> None:
    """Refuses a name that would pass a stream off as another kind. `codec` is a key of TITLES."""
    wanted = stream_format(destination)
    if codec == "abs" and wanted in ("mp4", "h264"):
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
