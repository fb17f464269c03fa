"""Flags that several commands share."""

import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from bitskip.picture.tool import Tool


def valued(metavar: str | Iterable[str], text: str, *names: str) -> Any:
    """A flag that takes a value, or one of several."""
    metavar = metavar if isinstance(metavar, str) else "|".join(metavar)
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


STREAM_HELP = "A stream, plain or in any container, or -."
Track = Annotated[
    int | None, valued("N", "The video track, from 0. Default: the one FFmpeg takes.", "--track")
]
ToolFlag = Annotated[str | None, valued("FILE.py:NAME", "The bitskip.Tool that the stream needs.", "--tool")]
Seek = Annotated[int, valued("N", "Start at frame N, counted from 0.", "--seek")]
FrameCount = Annotated[int | None, valued("N", "Stop after N frames.", "--frames")]
Quiet = Annotated[bool, typer.Option("--quiet", help="Print only errors, and any JSON.")]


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
