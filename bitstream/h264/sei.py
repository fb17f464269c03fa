"""7.3.2.3, Annex D: the SEI messages that decoding uses: recovery points and our picture checksum."""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bitskip.bitstream.fields import Bits, BitSource, Header, Syntax, flag, u, ue
from bitskip.bitstream.h264 import units
from bitskip.picture.errors import StreamError

USER_DATA_UNREGISTERED, RECOVERY_POINT = 5, 6
CHECKSUM_UUID = bytes.fromhex("b175c1b09a6e4d3c8f52e7a41d6b03c9")
CHECKSUM_VERSION = 1
MAX_MESSAGES = 256  # in one unit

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
    rows = (np.ascontiguousarray(plane, plane.dtype.newbyteorder("<")) for plane in planes)
    return b"".join(hashlib.md5(plane.data, usedforsecurity=False).digest() for plane in rows)


def _sei_unit(payload_type: int, payload: bytes) -> bytes:
    bits = units.start_unit(units.SEI, 0)
    message = bytes([payload_type, len(payload)]) + payload
    bits.put(int.from_bytes(message), 8 * len(message))
    return units.finish_unit(bits)


def checksum_unit(planes: Iterable[NDArray[Any]]) -> bytes:
    """It goes before the first slice of its picture."""
    return _sei_unit(USER_DATA_UNREGISTERED, _CHECKSUM_PREFIX + picture_checksum(planes))


def recovery_point_unit(values: Mapping[str, Any]) -> bytes:
    return _sei_unit(RECOVERY_POINT, RECOVERY.build(values, Bits()).to_rbsp())


def _read_sum(source: BitSource, name: str) -> int:
    start = end = source.position >> 3
    while source.rbsp[end : end + 1] == b"\xff":
        end += 1
    value = 255 * (end - start) + int.from_bytes(source.rbsp[end : end + 1])
    source.consume(8 * (end + 1 - start), name, value)
    return value


def _read_message(source: BitSource) -> Header:
    message = Header(payload_type=_read_sum(source, "payload_type"))
    message.payload_size = _read_sum(source, "payload_size")
    start = source.position >> 3
    payload, end = source.rbsp[start : start + message.payload_size], 8 * (start + message.payload_size)
    if message.payload_type == RECOVERY_POINT:
        message.update(RECOVERY.parse(source))
    elif message.payload_type == USER_DATA_UNREGISTERED:
        message.uuid = payload[:16].hex()
        if payload.startswith(_CHECKSUM_PREFIX) and len(payload) == _CHECKSUM_SIZE:
            message.checksum = payload[len(_CHECKSUM_PREFIX) :].hex()
    if source.position > end:
        raise StreamError("an SEI message is longer than its size", element="payload_size", bit=8 * start)
    if source.position < end:
        source.consume(end - source.position, "sei_payload", None)
    return message


def parse_sei(source: BitSource) -> list[Header]:
    """After the NAL unit header. Pictures do not depend on SEI, so a fault is only a violation."""
    messages: list[Header] = []
    try:
        while source.more_data() and len(messages) < MAX_MESSAGES:
            messages.append(_read_message(source))
    except StreamError as error:
        source.violations.append(error)
    source.skip_rest("unread_data")
    return messages
