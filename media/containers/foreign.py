"""Frames from any video or image that FFmpeg decodes."""

from __future__ import annotations

import itertools
import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import av
import numpy as np

from bitskip.media.clock import Clock
from bitskip.media.containers.appearance import FULL_RANGE, Appearance
from bitskip.media.containers.opening import our_errors
from bitskip.media.containers.ratios import fraction
from bitskip.media.containers.track import CODECS, UNORDERED_FORMATS, Track
from bitskip.media.geometry import Turn
from bitskip.media.planar import INTERLACED, Layout, check_size
from bitskip.picture.errors import MediaError, notify
from bitskip.picture.frame import UNSPECIFIED, Display, Frame, sample_type
from bitskip.picture.hdr import Hdr

if TYPE_CHECKING:
    from av.video.frame import VideoFrame
    from numpy.typing import NDArray

PLANAR = r"(?:yuv[aj]?(420|422|444|440|411)p|gray|(gbr)p)(?:(9|10|12|14|16)le)?"
CENTRED_CODECS = ("mjpeg", "mpeg1video", "h261", "h263", "theora")  # chroma lies amid its luma samples
GREY = ("gray", "ya", "mono")  # how the names of formats without colour start
# AVMasteringDisplayMetadata has ratios for red, green, blue, white, and the lowest and highest luminance.
MASTERING_SCALES = {2: 50_000, 3: 50_000, 4: 50_000, 5: 50_000, 0: 50_000, 1: 50_000, 6: 50_000, 7: 50_000}
MASTERING_SCALES |= {9: 10_000, 8: 10_000}


def read_frames(track: Track, as_stored: bool = False, name: str = "") -> Iterator[Frame]:
    """Cropped and upright. `as_stored` is that of `Layout.frame`."""
    name, decoder = name or track.source.name, track.video.codec_context
    if decoder.width:
        check_size(name, decoder.width, decoder.height)
    decoder.thread_type = "SLICE"  # threads over frames would hold many pictures, and hide errors
    decoder.options = {"flags": "unaligned"}  # or a crop on the left is not applied in full
    appearance, shown, announced = Appearance(track), None, None
    location = int(track.codec in CENTRED_CODECS) or track.stated_display.chroma_location
    for picture, time in _timed(track, _pictures(track)):
        check_size(name, picture.width, picture.height)
        if (kind := (picture.format.name, picture.interlaced_frame)) != announced:
            announced = kind
            _announce(name, picture, as_stored)
        if picture.is_corrupt:
            notify(f"{name} is damaged; FFmpeg made up parts of its pictures")
        # FFmpeg fills in what a picture does not state from the latest parameter sets, even later ones.
        if shown is None or picture.key_frame or track.codec not in CODECS:
            hdr = _hdr_of(picture) or (shown.hdr if shown else None)
            display = Display(
                sample_aspect=fraction(decoder.sample_aspect_ratio), chroma_location=location, hdr=hdr
            )
            frame = to_frame(picture, display, as_stored)
            shown = replace(appearance.display_of(frame.display), full_range=frame.display.full_range)
        else:
            frame = to_frame(picture, shown, as_stored)
        frame = appearance.cropped(replace(frame, display=shown, time=time))
        matrix = picture.side_data.get("DISPLAYMATRIX")
        turn = Turn.of_matrix(struct.unpack_from("5i", bytes(matrix))) if matrix else appearance.turn
        yield turn.applied(frame) if turn else frame


def to_frame(picture: VideoFrame, display: Display, as_stored: bool = False) -> Frame:
    display = replace(display, primaries=picture.color_primaries, transfer=picture.color_trc)
    if _is_rgb(picture) and not (as_stored and _layout(picture)):
        frame = _from_rgb(picture)
        return replace(frame, display=replace(display, matrix=frame.display.matrix, chroma_location=1))
    is_jpeg, is_grey = picture.format.name.startswith("yuvj"), picture.format.name.startswith(GREY)
    display = replace(
        display,
        full_range=is_jpeg or picture.color_range == FULL_RANGE or (is_grey and not picture.color_range),
        matrix=0 if _is_rgb(picture) else picture.colorspace or UNSPECIFIED,
    )
    if not _layout(picture):
        names = ("gray", "gray16le") if is_grey else ("yuv420p", "yuv420p10le")
        kept = FULL_RANGE if display.full_range else FULL_RANGE - 1
        picture = picture.reformat(
            format=names[_bits(picture) > 8], src_color_range=kept, dst_color_range=kept
        )
    layout = _layout(picture)
    assert layout
    return layout.frame([_array(plane, layout.depth) for plane in picture.planes], display, as_stored)


def _pictures(track: Track) -> Iterator[VideoFrame]:
    """A recording may start anywhere, so what cannot be decoded before the first picture is passed over."""
    has_started, failures = False, 0
    with our_errors(track.source):
        for sample in itertools.chain(track.samples(), [None]):
            if sample:
                sample.packet.pts = sample.stamp
            try:
                pictures = track.video.decode(sample.packet if sample else None)
            except av.InvalidDataError:
                if has_started:
                    raise
                failures += 1
                continue
            if pictures and failures and not has_started:
                notify(
                    f"{track.source.name} starts with {failures} samples that cannot be decoded; passed over"
                )
            has_started |= bool(pictures)
            yield from pictures
    if failures and not has_started:
        raise MediaError(f"{track.source.name} is damaged: none of its pictures can be decoded")


def _timed(track: Track, pictures: Iterable[VideoFrame]) -> Iterator[tuple[VideoFrame, Fraction | None]]:
    clock, first = Clock(track.fps), None
    for picture in pictures:
        time = track.time_of(picture.pts)
        if track.format in UNORDERED_FORMATS and track.codec not in CODECS:
            time = track.time_of(picture.dts)  # of the sample that made the decoder give it
            first = time if first is None else first
            time = time and time - (first or 0)
        yield picture, clock.time(time) if track.is_timed else None


def _announce(name: str, picture: VideoFrame, as_stored: bool) -> None:
    layout = _layout(picture)
    if not layout and picture.format.name.startswith(GREY):
        layout = Layout(picture.width, picture.height, 16 if _bits(picture) > 8 else 8, "mono")
    if layout and (as_stored or not _is_rgb(picture)):
        layout.announce_conversion(name, as_stored)
    else:
        notify(f"{name} is {picture.format.name}; converted to YUV 4:2:0")
    if picture.interlaced_frame and not as_stored:
        notify(INTERLACED.format(name))


def _hdr_of(picture: VideoFrame) -> Hdr | None:
    display = light = None
    if data := picture.side_data.get("MASTERING_DISPLAY_METADATA"):
        terms = struct.unpack_from("20i", bytes(data))
        ratios = [Fraction(terms[at], terms[at + 1] or 1) for at in range(0, 20, 2)]
        display = tuple(round(ratios[place] * scale) for place, scale in MASTERING_SCALES.items())
    if data := picture.side_data.get("CONTENT_LIGHT_LEVEL"):
        light = struct.unpack_from("2I", bytes(data))
    try:
        return Hdr(display, light) if display or light else None
    except MediaError:
        notify("the HDR metadata is out of range; it is left out")
        return None


def _layout(picture: VideoFrame) -> Layout | None:
    if not (parts := re.fullmatch(PLANAR, picture.format.name)):
        return None
    return Layout(
        picture.width, picture.height, int(parts[3] or 8), "444" if parts[2] else parts[1] or "mono"
    )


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
