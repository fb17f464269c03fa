"""The SEI messages of HDR10, which are the same in H.264 (D.1.29, D.1.31) and HEVC (D.2.28, D.2.35)."""

from collections.abc import Iterable

from bitskip.bitstream.fields import Header
from bitskip.bitstream.nal import frame_unit, unescape
from bitskip.bitstream.rbsp import Bits, BitSource
from bitskip.bitstream.sei import parse_messages, put_message
from bitskip.picture.hdr import FIELD_BITS, Hdr

PAYLOADS = {137: "mastering_display", 144: "content_light"}  # by payload type: the field of Hdr
SEI_HEADERS = {"h264": b"\x06", "hevc": b"\x4e\x01"}


def hdr_unit(hdr: Hdr | None, codec: str) -> bytes:
    """It goes before the slices of each key picture. Empty if there is nothing to say."""
    bits = Bits()
    for payload_type, name in PAYLOADS.items():
        if values := getattr(hdr, name, None):
            payload = Bits()
            for value, size in zip(values, FIELD_BITS[name], strict=True):
                payload.put(value, size)
            put_message(bits, payload_type, payload)
    return frame_unit(SEI_HEADERS[codec] + bits.to_rbsp()) if bits.length else b""


def hdr_in(units: Iterable[bytes]) -> Hdr | None:
    """What the SEI among these NAL units, of either codec, says."""
    found: dict[str, tuple[int, ...]] = {}

    def read(source: BitSource, message: Header) -> None:
        name = PAYLOADS.get(message.payload_type)
        if name and 8 * message.payload_size == sum(FIELD_BITS[name]):
            found[name] = tuple(_number(source, name, size) for size in FIELD_BITS[name])

    for data in units:
        for header in SEI_HEADERS.values():
            if data.startswith(header):
                parse_messages(BitSource(unescape(data), 8 * len(header)), read)
    return Hdr(**found) if found else None


def _number(source: BitSource, name: str, size: int) -> int:
    value = source.peek(size)
    source.consume(size, name, value)
    return value
