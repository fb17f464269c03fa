"""From an Annex B byte stream to frames."""

from collections.abc import Iterator

from bitstring import Bits, Reader, ReadError

from bitskip.conformance.reference.deblocking import deblock
from bitskip.conformance.reference.headers import (
    Abs,
    PictureParameters,
    SequenceParameters,
    Slice,
    read_abs_prefix,
    read_picture_parameters,
    read_sequence_parameters,
    read_slice_header,
)
from bitskip.conformance.reference.macroblock import decode_macroblock
from bitskip.conformance.reference.picture import Picture
from bitskip.picture.errors import StreamError
from bitskip.picture.frame import Frame

SLICE, IDR_SLICE, SPS, PPS = 1, 5, 7, 8  # Table 7-1

# ABS moves three unit types to where a standard decoder ignores them, and signs its SPS.
ABS_SLICE, ABS_IDR_SLICE, ABS_SPS = 25, 29, 31
ABS_SIGNATURE = b"ABS"


def decode(stream: bytes) -> Iterator[Frame]:
    """The pictures of a stream, cropped, in decoding order."""
    picture = None
    try:
        for slice_, bits in slices(stream):
            picture = picture or Picture(slice_.sequence)
            if slice_.sequence != picture.sequence:
                break
            decode_slice(bits, slice_, picture)
            if picture.is_whole():
                deblock(picture)
                yield picture.cropped()
                picture = None
    except ReadError:
        raise StreamError("a NAL unit ends too soon") from None
    if picture:
        raise StreamError("a picture lacks macroblocks")


def slices(stream: bytes) -> Iterator[tuple[Slice, Reader]]:
    """Each slice's header, with a reader that stands at its first macroblock."""
    sequence_sets: dict[int, SequenceParameters] = {}
    picture_sets: dict[int, PictureParameters] = {}
    abs_announced = False
    for nal_ref_idc, unit_type, bits in nal_units(stream):
        abs = Abs()
        if unit_type == ABS_SPS and bits.read_value("bytes3") == ABS_SIGNATURE:
            abs, abs_announced, unit_type = read_abs_prefix(bits), True, SPS

        uses_abs = abs_announced and unit_type in (ABS_SLICE, ABS_IDR_SLICE)
        if unit_type == SPS:
            sequence = read_sequence_parameters(bits, abs)
            sequence_sets[sequence.id] = sequence
        elif unit_type == PPS:
            parameters = read_picture_parameters(bits)
            picture_sets[parameters.id] = parameters
        elif unit_type in (SLICE, IDR_SLICE) or uses_abs:
            header = read_slice_header(
                bits,
                sequence_sets,
                picture_sets,
                is_idr=unit_type in (IDR_SLICE, ABS_IDR_SLICE),
                is_reference=nal_ref_idc > 0,
            )
            yield header, bits


def nal_units(stream: bytes) -> Iterator[tuple[int, int, Reader]]:
    """B.2, 7.3.1: each unit's nal_ref_idc, type and payload. The payload stops short of its stop bit."""
    for escaped in stream.split(b"\0\0\1")[1:]:
        unit = escaped.replace(b"\0\0\3", b"\0\0").rstrip(b"\0")
        if len(unit) > 1:
            payload = Bits.from_bytes(unit[1:])
            yield unit[0] >> 5 & 3, unit[0] & 31, Reader(payload[: payload.rfind("0b1")])


def decode_slice(bits: Reader, slice_: Slice, picture: Picture) -> None:
    """7.3.4: macroblocks in raster order, until the bits run out."""
    picture.start_slice(slice_)
    address, qp = slice_.first_macroblock, slice_.qp
    while not bits.at_end:
        row, column = divmod(address, slice_.sequence.width // 16)
        x, y = 16 * column, 16 * row
        if y >= slice_.sequence.height or (x, y) in picture.macroblocks:
            raise StreamError("the picture has no room for it", macroblock=address)
        qp = decode_macroblock(bits, picture, x, y, qp)
        address += 1
