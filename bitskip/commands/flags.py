"""Kinds of flag, and the flags that several commands share."""

import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, NamedTuple

from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool


class Flag(NamedTuple):
    """How a command's parameter is given. Its type and default are the parameter's."""

    help: str
    metavar: str = ""
    names: tuple[str, ...] = ()  # if they are not the parameter's
    least: int | None = None
    most: int | None = None
    is_positional: bool = False
    is_negatable: bool = False

    def names_for(self, parameter: str) -> tuple[str, ...]:
        return self.names or ("--" + parameter.replace("_", "-"),)


def argument(metavar: str, text: str) -> Flag:
    return Flag(text, metavar, is_positional=True)


def valued(
    metavar: str | Iterable[str], text: str, *names: str, least: int | None = None, most: int | None = None
) -> Flag:
    """A flag that takes a value, or one of several."""
    return Flag(text, metavar if isinstance(metavar, str) else "|".join(metavar), names, least, most)


def switch(text: str) -> Flag:
    return Flag(text)


def on_or_off(text: str) -> Flag:
    """It has a twin that starts with --no-."""
    return Flag(text, is_negatable=True)


STREAM_HELP = "A stream, plain or in any container, or -."
Track = Annotated[int | None, valued("N", "The video track, from 0. Default: the one FFmpeg takes.")]
ToolFlag = Annotated[str | None, valued("FILE.py:NAME", "The bitskip.Tool that the stream needs.")]
Seek = Annotated[int, valued("N", "Start at frame N, counted from 0.")]
FrameCount = Annotated[int | None, valued("N", "Stop after N frames.")]
Quiet = Annotated[bool, switch("Print only errors, and any JSON.")]


def loaded_tool(reference: str | None) -> "Tool | None":
    if reference is None:
        return None
    from bitskip.encoder.functions import load_tool

    return load_tool(reference)


def check_span(seek: int, frames: int | None) -> None:
    if frames is not None and not 1 <= frames <= sys.maxsize // 2:
        raise OptionError(f"--frames must be a count from 1, not {frames}")
    if not 0 <= seek <= sys.maxsize // 2:
        raise OptionError(f"--seek must be the number of a frame, from 0, not {seek}")


def parsed_size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    from bitskip.media import raw

    size = raw.size_in(text)
    if not size or not re.fullmatch(rf"[0-9]+x[0-9]+|{raw.NAMED_SIZE}", text.lower()):
        raise OptionError(f"--size must be WxH, such as 352x288, or a name such as cif, not {text!r}")
    return size
