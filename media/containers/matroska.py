"""RFC 9559: the little that is read of a Matroska header without FFmpeg."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from contextlib import suppress

from bitskip.media.containers.boxes import Presentation
from bitskip.media.geometry import Turn
from bitskip.picture.errors import MediaError
from bitskip.picture.hdr import Hdr

HEAD_SIZE = 1 << 16  # bytes in which the tracks are described
SEGMENT, TRACKS, TRACK_ENTRY, VIDEO = 0x18538067, 0x1654AE6B, 0xAE, 0xE0
PIXEL_SIZE = (0xB0, 0xBA)
PIXEL_CROP = (0x54CC, 0x54BB, 0x54DD, 0x54AA)  # left, top, right, bottom
COLOUR, CHROMA_SITING, CONTENT_LIGHT, MASTERING = 0x55B0, (0x55B7, 0x55B8), (0x55BC, 0x55BD), 0x55D0
CHROMATICITIES = (0x55D3, 0x55D4, 0x55D5, 0x55D6, 0x55D1, 0x55D2, 0x55D7, 0x55D8)  # green, blue, red, white
LUMINANCES = (0x55D9, 0x55DA)
PROJECTION, POSE_YAW, POSE_ROLL = 0x7670, 0x7673, 0x7675
CHROMA_LOCATIONS = {(1, 2): 0, (2, 2): 1, (1, 1): 2, (2, 1): 3}  # 1 is collocated, and 2 half way


def stated_length(head: bytes) -> int:
    """Where the segment ends, or 0 if a live recorder left that open."""
    return next((end or 0 for name, _, end in _elements(head) if name == SEGMENT), 0)


def presentation(head: bytes, video_number: int) -> Presentation:
    """Of the video track that has so many before it."""
    found = Presentation()
    with suppress(struct.error, LookupError, ArithmeticError, ValueError, MediaError):  # FFmpeg judges it
        tracks = _children(_children(head)[SEGMENT])[TRACKS]
        entries = (_children(tracks[at:end]) for name, at, end in _elements(tracks) if name == TRACK_ENTRY)
        video = _children([entry[VIDEO] for entry in entries if VIDEO in entry][video_number])
        left, top, right, bottom = _numbers(video, PIXEL_CROP)
        width, height = _numbers(video, PIXEL_SIZE)
        if left or top or right or bottom:
            found.crop = left, top, width - left - right, height - top - bottom
        pose = _children(video.get(PROJECTION, b""))
        mirror = Turn(flips_columns=abs(_float(pose.get(POSE_YAW))) == 180)
        roll = Turn.anticlockwise(round(_float(pose.get(POSE_ROLL)) / 90))
        found.turn = mirror.then(roll)
        colour = _children(video.get(COLOUR, b""))
        across, down = _numbers(colour, CHROMA_SITING)
        found.chroma_location = CHROMA_LOCATIONS.get((across, down))
        found.hdr = _hdr(colour)
    return found


def _hdr(colour: dict[int, bytes]) -> Hdr | None:
    light = _numbers(colour, CONTENT_LIGHT) if CONTENT_LIGHT[0] in colour else None
    display = None
    if mastering := _children(colour.get(MASTERING, b"")):
        scales = dict.fromkeys(CHROMATICITIES, 50_000) | dict.fromkeys(LUMINANCES, 10_000)
        display = tuple(round(_float(mastering.get(name)) * scale) for name, scale in scales.items())
    return Hdr(display, light) if display or light else None


def _elements(data: bytes) -> Iterator[tuple[int, int, int | None]]:
    """The name of each, and where its content starts and ends. The end is None if it is left open."""
    place: int | None = 0
    while place is not None and place < len(data):
        if (size_at := place + 9 - data[place].bit_length()) >= len(data):
            return
        width = 9 - data[size_at].bit_length()
        unknown, start = (1 << 7 * width) - 1, size_at + width
        size = int.from_bytes(data[size_at:start]) & unknown
        name, place = int.from_bytes(data[place:size_at]), None if size == unknown else start + size
        yield name, start, place


def _children(data: bytes) -> dict[int, bytes]:
    return {name: data[start:end] for name, start, end in _elements(data)}


def _numbers(elements: dict[int, bytes], names: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(int.from_bytes(elements.get(name, b"")) for name in names)


def _float(data: bytes | None) -> float:
    return struct.unpack(">f" if len(data) == 4 else ">d", data)[0] if data else 0.0
