"""Frames from any video or image that FFmpeg decodes."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bitskip.media.container import pictures, timing
from bitskip.media.input import Input
from bitskip.media.planar import Layout, check_size, notify
from bitskip.picture.frame import UNSPECIFIED, Display, Frame, sample_type

if TYPE_CHECKING:
    from av.container import InputContainer
    from av.video.frame import VideoFrame
    from av.video.stream import VideoStream
    from numpy.typing import NDArray

PLANAR = r"(?:yuv[aj]?(420|422|444|440|411)p|gray)(?:(9|10|12|14|16)le)?"
FULL_RANGE = 2  # AVCOL_RANGE_JPEG


def read_frames(source: Input, container: InputContainer, video: VideoStream) -> Iterator[Frame]:
    decoder = video.codec_context
    if decoder.width:
        check_size(source.name, decoder.width, decoder.height)
    decoder.thread_type = "SLICE"  # threads over frames would hold many pictures, and hide errors
    decoder.options = {"flags": "unaligned"}  # or a crop on the left is not applied in full
    display = timing(container, video)
    announced = None
    for picture in pictures(source, container, video):
        check_size(source.name, picture.width, picture.height)
        if picture.format.name != announced:
            announced = picture.format.name
            _announce(source, picture)
        if picture.is_corrupt:
            notify(f"{source.name} is damaged; FFmpeg made up parts of its pictures")
        yield _upright(to_frame(picture, display), picture)


def to_frame(picture: VideoFrame, display: Display) -> Frame:
    display = replace(display, primaries=picture.color_primaries, transfer=picture.color_trc)
    if _is_rgb(picture):
        frame = _from_rgb(picture)
        return replace(frame, display=replace(display, matrix=frame.display.matrix, chroma_location=1))
    is_jpeg = picture.format.name.startswith("yuvj")
    display = replace(
        display,
        full_range=is_jpeg or picture.color_range == FULL_RANGE,
        matrix=picture.colorspace or UNSPECIFIED,
        chroma_location=int(is_jpeg),
    )
    if not _layout(picture):
        picture = picture.reformat(format="yuv420p" if _bits(picture) <= 8 else "yuv420p10le")
    layout = _layout(picture)
    assert layout
    return layout.frame([_array(plane, layout.depth) for plane in picture.planes], display)


def _announce(source: Input, picture: VideoFrame) -> None:
    if layout := _layout(picture):
        layout.announce_conversion(source.name)
    else:
        notify(f"{source.name} is {picture.format.name}; converted to YUV 4:2:0")


def _upright(frame: Frame, picture: VideoFrame) -> Frame:
    """Phones store pictures as the sensor lay, with a matrix that turns or mirrors them for display."""
    matrix = picture.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return frame
    across, x_to_y, _, y_to_x, down = struct.unpack_from("5i", bytes(matrix))
    planes, display = frame.planes, frame.display
    if abs(x_to_y) > abs(across):
        planes, across, down = (frame.y.T, frame.u.T, frame.v.T), y_to_x, x_to_y
        display = replace(display, sample_aspect=display.sample_aspect and 1 / display.sample_aspect)
    y, u, v = (plane[:: -1 if down < 0 else 1, :: -1 if across < 0 else 1] for plane in planes)
    return Frame(y, u, v, frame.depth, display)


def _layout(picture: VideoFrame) -> Layout | None:
    parts = re.fullmatch(PLANAR, picture.format.name)
    return Layout(picture.width, picture.height, int(parts[2] or 8), parts[1] or "mono") if parts else None


def _is_rgb(picture: VideoFrame) -> bool:
    return picture.format.is_rgb or picture.format.has_palette


def _bits(picture: VideoFrame) -> int:
    return max(component.bits for component in picture.format.components)


def _from_rgb(picture: VideoFrame) -> Frame:
    if _bits(picture) <= 8:
        return Frame.from_rgb(picture.to_ndarray(format="rgb24"))
    return Frame.from_rgb(picture.to_ndarray(format="rgb48le"), depth=10)


def _array(plane: Any, depth: int) -> NDArray[Any]:
    """Read-only, because FFmpeg may still predict later pictures from this memory."""
    rows = np.frombuffer(plane, sample_type(depth)).reshape(plane.height, -1)
    rows.flags.writeable = False
    return (rows if plane.line_size > 0 else rows[::-1])[:, : plane.width]
