"""Tells the codecs apart by a stream's parameter sets."""

from bitskip.bitstream.nal import NalUnit
from bitskip.picture.errors import UnsupportedError

H264_PROFILES = (66, 77, 88, 100, 110, 122, 244)


def codec_of(unit: NalUnit) -> str | None:
    """The codec ("h264", "abs" or "hevc") if the unit is a parameter set that opens such a stream."""
    data = unit.data
    if data[0] & 0x9F == 7 and len(data) > 4:
        return "h264"
    if data[0] & 0x9F == 31 and data[1:4] == b"ABS":
        return "abs"
    return "hevc" if data[:2] in (b"\x40\x01", b"\x42\x01") else None


def looks_like_junk(unit: NalUnit) -> bool:
    """Whether what `codec_of` takes for a parameter set more likely starts so by chance."""
    data = unit.data
    if codec_of(unit) == "h264":
        return data[1] not in H264_PROFILES and not (data[2] & 3 == 0 and 9 <= data[3] <= 62)
    return data[:2] == b"\x40\x01" and data[4:6] != b"\xff\xff"


def refuse_other_codec(unit: NalUnit, codec: str) -> None:
    """Each codec would take the other's units for damage, or pass over them in silence."""
    data = unit.data
    if codec == "hevc":
        is_other = codec_of(unit) == "abs" or (codec_of(unit) == "h264" and data[1] in H264_PROFILES)
    else:
        is_other = data[:2] == b"\x40\x01" and data[4:6] == b"\xff\xff"  # a VPS, with its reserved bits
    if is_other:
        raise UnsupportedError("joining H.264 and HEVC in one stream is not supported", byte=unit.offset)
