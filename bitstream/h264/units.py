"""7.3.1: the NAL unit header, and how ABS streams move three unit types out of a standard decoder's sight."""

from collections.abc import Mapping
from typing import Any

from bitskip.bitstream.fields import Syntax, u
from bitskip.bitstream.h264.abs.prefix import SIGNATURE, prefix_size, write_prefix
from bitskip.bitstream.nal import frame_unit
from bitskip.bitstream.rbsp import Bits

SLICE, IDR_SLICE, SEI, SPS, PPS, DELIMITER, END_OF_SEQUENCE, END_OF_STREAM, FILLER = 1, *range(5, 13)
PARTITIONS = PARTITION_A, PARTITION_B, PARTITION_C = 2, 3, 4

ABS_SHIFT = 24
ABS_SLICE, ABS_IDR_SLICE, ABS_SPS = SLICE + ABS_SHIFT, IDR_SLICE + ABS_SHIFT, SPS + ABS_SHIFT
ABS_SLICES = (ABS_SLICE, ABS_IDR_SLICE)

Abs = bool | Mapping[str, Any]  # True for format 1, or the values of the prefix

UNIT_NAMES = {
    SLICE: "slice",
    **dict.fromkeys(PARTITIONS, "data partition"),
    IDR_SLICE: "IDR slice",
    SEI: "SEI",
    SPS: "SPS",
    PPS: "PPS",
    DELIMITER: "access unit delimiter",
    END_OF_SEQUENCE: "end of sequence",
    END_OF_STREAM: "end of stream",
    FILLER: "filler",
    ABS_SLICE: "ABS slice",
    ABS_IDR_SLICE: "ABS IDR slice",
    ABS_SPS: "ABS SPS",
}

NAL_HEADER = Syntax("forbidden_zero_bit" / u(1, 0, 0), "nal_ref_idc" / u(2), "nal_unit_type" / u(5))


def unit_type(data: bytes) -> int:
    return data[0] & 31


def is_abs_sps(data: bytes) -> bool:
    return unit_type(data) == ABS_SPS and data[1:4] == SIGNATURE


def start_unit(kind: int, nal_ref_idc: int, abs: Abs = False) -> Bits:
    """The bits before the payload of a unit whose standard type is `kind`."""
    moved = bool(abs) and kind in (SLICE, IDR_SLICE, SPS)
    bits = Bits(nal_ref_idc << 5 | kind + ABS_SHIFT * moved, 8)
    if moved and kind == SPS:
        write_prefix({} if isinstance(abs, bool) else abs, bits)
    return bits


def finish_unit(bits: Bits) -> bytes:
    """The unit as it stands in a stream, start code included."""
    return frame_unit(bits.to_rbsp())


def as_standard(data: bytes) -> bytes:
    """An ABS SPS or slice, escaped or not, with the standard's type. Slice data is not reordered."""
    payload = data[1 + prefix_size(data) :] if unit_type(data) == ABS_SPS else data[1:]
    return bytes([data[0] - ABS_SHIFT]) + payload
