"""Turns what a caller gives as a picture into a frame that can be coded."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np

from bitskip.media.clip import Clip, read
from bitskip.media.input import Source, is_source
from bitskip.media.planar import INTERLACED, MAX_DEPTH, Layout, at_depth, with_equal_depths
from bitskip.picture.colour import GBR
from bitskip.picture.errors import MediaError, notify
from bitskip.picture.frame import Display, Frame

if TYPE_CHECKING:
    from numpy.typing import NDArray

Picture: TypeAlias = "Frame | NDArray[Any] | Sequence[NDArray[Any]]"


def as_frame(picture: Picture) -> Frame:
    """Takes a frame, (y, u, v) planes, an RGB array of shape (height, width, 3), or a plane of luma."""
    if isinstance(picture, Frame):
        return picture
    if isinstance(picture, tuple | list) and len(picture) == 3:
        return _from_planes(picture)
    if hasattr(picture, "__array_interface__") or hasattr(picture, "__array__"):
        array = np.asarray(picture)
        return _from_planes([array]) if array.ndim == 2 else Frame.from_rgb(array)
    raise MediaError(f"a picture is a Frame, an RGB array or (y, u, v) arrays, not {type(picture).__name__}")


def frames_of(pictures: Source | Iterable[Picture] | Frame) -> Iterator[Frame]:
    """Takes a file of pictures, one frame, or any number of pictures, such as an array of them."""
    if isinstance(pictures, Clip):
        return pictures
    if is_source(pictures):
        return read(pictures)
    if isinstance(pictures, Frame):
        return iter([pictures])
    if isinstance(pictures, np.ndarray) and (pictures.ndim < 3 or pictures.shape[2:] in ((3,), (4,))):
        return iter([as_frame(pictures)])  # one picture, not a clip of its rows
    if not isinstance(pictures, Iterable):
        raise MediaError(f"expected pictures or a file of them, not {type(pictures).__name__}")
    return map(as_frame, cast("Iterable[Picture]", pictures))


def codable(frame: Frame) -> Frame:
    """As the encoders take it: progressive 4:2:0 of an even size, with one depth of up to 10 bits."""
    display = frame.display
    if display.field_order:
        notify(INTERLACED.format("the clip"))
        frame = replace(frame, display=replace(display, field_order=None))
    if frame.chroma_format != "4:2:0" or frame.depth > MAX_DEPTH:
        Layout.of(frame).announce_conversion("the clip")
    return with_even_size(at_depth(in_420(frame), min(frame.depth, MAX_DEPTH)))


def in_420(frame: Frame) -> Frame:
    if frame.chroma_format == "4:2:0":
        return frame
    if frame.display.matrix == GBR:
        converted = Frame.from_rgb(frame.to_rgb())
        display = replace(frame.display, matrix=converted.display.matrix, full_range=False, chroma_location=1)
        return replace(at_depth(converted, frame.depth), display=display, time=frame.time)
    converted = Layout.of(frame).frame(with_equal_depths(frame).planes, frame.display)
    return replace(converted, time=frame.time)


def with_even_size(frame: Frame) -> Frame:
    """4:2:0 streams have no odd sizes, so the last row or column is repeated."""
    rows, columns = frame.height % 2, frame.width % 2
    if not rows and not columns:
        return frame
    notify(f"{frame.width}x{frame.height} is odd; padded to {frame.width + columns}x{frame.height + rows}")
    return replace(frame, y=np.pad(frame.y, ((0, rows), (0, columns)), mode="edge"))


def _from_planes(planes: Sequence[Any]) -> Frame:
    """`uint8` planes have 8 bits and `uint16` planes 10."""
    if not all(isinstance(plane, np.ndarray) and plane.ndim == 2 and plane.size for plane in planes):
        raise MediaError("each plane of a picture must be a two-dimensional NumPy array that is not empty")
    types = sorted({plane.dtype.name for plane in planes})
    if types not in (["uint8"], ["uint16"]):
        raise MediaError(f"planes must be all uint8 (8 bits) or all uint16 (10 bits), not {', '.join(types)}")
    planes = [plane.astype(types[0], copy=False) for plane in planes]  # into this machine's byte order
    depth = 8 if types == ["uint8"] else 10
    if depth == 10 and (peak := max(int(plane.max()) for plane in planes)) >> depth:
        raise MediaError(f"uint16 planes hold 10-bit samples, but one is {peak}")
    height, width = planes[0].shape
    shapes = [plane.shape for plane in planes]
    for chroma in ("420", "422", "444", "mono"):
        layout = Layout(width, height, depth, chroma)
        if layout.shapes == shapes:
            layout.announce_conversion("the picture")
            return layout.frame(planes, Display())
    raise MediaError(f"planes of shapes {shapes} are not 4:2:0, 4:2:2 or 4:4:4")
