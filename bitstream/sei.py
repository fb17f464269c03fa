"""The framing of SEI messages, which H.264 (7.3.2.3) and HEVC (7.3.5) share."""

import re
from collections.abc import Callable

from bitskip.bitstream.fields import Header
from bitskip.bitstream.rbsp import Bits, BitSource
from bitskip.picture.errors import StreamError

MAX_MESSAGES = 256  # in one unit
_NOT_255 = re.compile(rb"[^\xff]|\Z")

# Adds the values of the payload at the source's position to a message that has its type and size.
PayloadReader = Callable[[BitSource, Header], None]


def _read_sum(source: BitSource, name: str) -> int:
    start = source.position >> 3
    end = _NOT_255.search(source.rbsp, start).start()  # type: ignore[union-attr]
    value = 255 * (end - start) + int.from_bytes(source.rbsp[end : end + 1])
    source.consume(8 * (end + 1 - start), name, value)
    return value


def _read_message(source: BitSource, read_payload: PayloadReader) -> Header:
    message = Header(payload_type=_read_sum(source, "payload_type"))
    message.payload_size = _read_sum(source, "payload_size")
    start, end = source.position, source.position + 8 * message.payload_size
    read_payload(source, message)
    if source.position > end:
        raise StreamError("an SEI message is longer than its size", element="payload_size", bit=start)
    if source.position < end:
        source.consume(end - source.position, "sei_payload", None)
    return message


def parse_messages(source: BitSource, read_payload: PayloadReader) -> list[Header]:
    """After the NAL unit header. Pictures do not depend on SEI, so a fault is only a violation."""
    messages: list[Header] = []
    try:
        while source.more_data() and len(messages) < MAX_MESSAGES:
            messages.append(_read_message(source, read_payload))
    except StreamError as error:
        source.violations.append(error)
    source.skip_rest("unread_data")
    return messages


def put_message(bits: Bits, payload_type: int, payload: Bits) -> None:
    """Adds a message to a unit. A payload that ends within a byte is filled up with a one and zeros."""
    data = payload.to_rbsp() if payload.length % 8 else payload.to_bytes()
    sums = b"".join(b"\xff" * (value // 255) + bytes([value % 255]) for value in (payload_type, len(data)))
    bits.put(int.from_bytes(sums + data), 8 * len(sums + data))
