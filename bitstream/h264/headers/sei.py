"""7.3.2.3, Annex D: the SEI that decoding uses: recovery points, field order, our picture checksum."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.fields import Header, Syntax, flag, u, ue
from bitskip.bitstream.h264 import units
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.sei import parse_messages

if TYPE_CHECKING:
    from numpy.typing import NDArray

PICTURE_TIMING, USER_DATA_UNREGISTERED, RECOVERY_POINT = 1, 5, 6
CHECKSUM_UUID = bytes.fromhex("b175c1b09a6e4d3c8f52e7a41d6b03c9")
CHECKSUM_VERSION = 1
MAX_TEXT_SIZE = 2048

_CHECKSUM_PREFIX = CHECKSUM_UUID + bytes([CHECKSUM_VERSION])
_CHECKSUM_SIZE = len(_CHECKSUM_PREFIX) + 3 * 16

RECOVERY = Syntax(
    "recovery_frame_cnt" / ue(0, 65535),
    "exact_match_flag" / flag(),
    "broken_link_flag" / flag(),
    "changing_slice_group_idc" / u(2),
)


def picture_checksum(planes: Iterable[NDArray[Any]]) -> bytes:
    """The MD5 of each cropped plane, row by row; samples above 8 bits are 16-bit little-endian."""
    import hashlib

    import numpy as np

    rows = (np.ascontiguousarray(plane, plane.dtype.newbyteorder("<")) for plane in planes)
    return b"".join(hashlib.md5(plane.data, usedforsecurity=False).digest() for plane in rows)


def checksum_unit(planes: Iterable[NDArray[Any]]) -> bytes:
    """It goes before the first slice of its picture."""
    message = bytes([USER_DATA_UNREGISTERED, _CHECKSUM_SIZE]) + _CHECKSUM_PREFIX + picture_checksum(planes)
    bits = units.start_unit(units.SEI, 0)
    bits.put(int.from_bytes(message), 8 * len(message))
    return units.finish_unit(bits)


def _pic_struct(source: BitSource, vui: Header) -> int:
    """D.1.3. It follows the two delays, if there is an HRD."""
    hrd = vui.nal_hrd or vui.vcl_hrd
    delays = hrd.cpb_removal_delay_length_minus1 + hrd.dpb_output_delay_length_minus1 + 2 if hrd else 0
    return source.peek(delays + 4) & 15


def _read_payload(vui: Header | None, source: BitSource, message: Header) -> None:
    if message.payload_type == PICTURE_TIMING and vui and vui.pic_struct_present_flag:
        message.pic_struct = _pic_struct(source, vui)
    elif message.payload_type == RECOVERY_POINT:
        message.update(RECOVERY.parse(source))
    elif message.payload_type == USER_DATA_UNREGISTERED:
        start = source.position >> 3
        payload = source.rbsp[start : start + min(message.payload_size, MAX_TEXT_SIZE)]
        message.uuid = payload[:16].hex()
        text = payload[16:].rstrip(b"\0").decode("latin-1")
        if payload.startswith(_CHECKSUM_PREFIX) and len(payload) == _CHECKSUM_SIZE:
            message.checksum = payload[len(_CHECKSUM_PREFIX) :].hex()
        elif text and text.isascii() and text.isprintable():
            message.text = text


def parse_sei(source: BitSource, vui: Header | None = None) -> list[Header]:
    """After the NAL unit header. `vui` is that of the sequence."""
    return parse_messages(source, partial(_read_payload, vui))
