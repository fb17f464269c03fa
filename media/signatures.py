"""Tells kinds of file apart by their first bytes, without the cost of importing FFmpeg."""

import re

from bitskip.media.input import Input
from bitskip.picture.errors import MediaError

# MP4 and MOV, Matroska, AVI and WAV, FLV, Ogg, ASF, IVF, PNG, JPEG, GIF.
CONTAINER = (
    rb"(?s)....(ftyp|moov|mdat|styp|moof)|\0\0..(free|wide|skip)|\x1a\x45\xdf\xa3|RIFF|FLV\x01|OggS"
    rb"|\x30\x26\xb2\x75|DKIF|\x89PNG|\xff\xd8\xff[\xe0\xe1\xdb\xfe]|GIF8[79]a"
)
# A start code and then an H.264 or ABS sequence parameter set, or an HEVC video parameter set.
STREAM_START = (
    rb"\0\0\x01(?:(?P<h264>[\x27\x47\x67][\x2c\x42\x4d\x58\x64\x6e\x7a\x90\xf4])"
    rb"|(?P<abs>[\x1f\x3f\x5f\x7f]ABS)|(?P<hevc>\x40\x01))"
)
SHORT_SEARCH, LONG_SEARCH = 1 << 16, 1 << 25  # bytes


def is_container(source: Input) -> bool:
    return bool(re.match(CONTAINER, source.peek(12)))


def starts_as_annex_b(source: Input) -> bool:
    return not is_container(source) and bool(re.match(rb"\0{2,}\x01[\x01-\x7f]", source.peek(16)))


def has_parameter_set(source: Input, within: int) -> bool:
    return bool(re.search(STREAM_START, source.peek(within)))


def is_abs(source: Input) -> bool:
    found = re.search(STREAM_START, source.peek(64))
    return bool(found and found.lastgroup == "abs")


def codec_of(stream: bytes) -> str:
    """That of the first parameter set: "h264", "abs" or "hevc"."""
    found = re.search(STREAM_START, stream)
    if not found or not found.lastgroup or re.match(CONTAINER, stream):
        raise MediaError("these bytes are not an H.264, ABS or HEVC stream")
    return found.lastgroup


def hevc_sets_change(stream: bytes) -> bool:
    """Whether a parameter set comes after the first slice that did not come before it."""
    first_slice = re.search(rb"\0\0\x01[\0-\x2b]", stream)
    start = first_slice.start() if first_slice else len(stream)
    sets = re.compile(rb"(?s)\0\0\x01[\x40-\x45].*?(?=\0\0[\0\x01]|\Z)")
    return not set(sets.findall(stream, start)) <= set(sets.findall(stream, 0, start))


def first_codec(source: Input) -> str:
    """Of a plain stream, which is left unread."""
    for within in (SHORT_SEARCH, LONG_SEARCH):
        if (found := re.search(STREAM_START, source.peek(within))) and found.lastgroup:
            return found.lastgroup
    raise MediaError(f"{source.name} is not an H.264, ABS or HEVC stream")
