"""What comes before the SPS of an ABS stream: its format, the steps that it takes, and its tool."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bitskip.bitstream.fields import Array, Header, Syntax, When, flag, u
from bitskip.bitstream.terms import this
from bitskip.picture.errors import UnsupportedError

if TYPE_CHECKING:
    from collections.abc import Mapping

    from bitskip.bitstream.rbsp import Bits, BitSource

SIGNATURE = b"ABS"
VERSIONS = (1, 2)
STEPS = ("abs_luma", "abs_chroma", "abs_scan", "abs_type", "abs_qp")  # of format 2; each has a flag
TOOL_FLAGS = {"intra_modes": "tool_modes_flag", "predict": "tool_predict_flag", "filter": "tool_filter_flag"}

_START = Syntax("abs_signature" / u(24, default=int.from_bytes(SIGNATURE)), "abs_version" / u(8, default=1))
_FORMAT_2 = Syntax(
    *(f"{step}_flag" / flag() for step in STEPS),
    "abs_reserved_zero_2bits" / u(2),
    "experimental_tool_flag" / flag(),
    When(
        this.experimental_tool_flag,
        *(name / flag() for name in TOOL_FLAGS.values()),
        "tool_reserved_zero_5bits" / u(5),
        "tool_name_length" / u(8, 1, 64),
        "tool_name" / Array(this.tool_name_length, u(8, 32, 126)),
    ),
)


def write_prefix(values: Mapping[str, Any], bits: Bits) -> None:
    _START.build(values, bits)
    if values.get("abs_version") == 2:
        name = (values.get("tool_name") or "").encode()
        _FORMAT_2.build({**values, "tool_name_length": len(name), "tool_name": list(name)}, bits)


def read_abs_prefix(source: BitSource) -> Header:
    """After the NAL unit header. Its values join those of the SPS; format 1 has none."""
    version = _START.parse(source).abs_version
    if version not in VERSIONS:
        raise UnsupportedError(f"ABS version {version} is not supported", element="abs_version", bit=32)
    if version == 1:
        return Header()
    prefix = _FORMAT_2.parse(source)
    if prefix.abs_reserved_zero_2bits or prefix.tool_reserved_zero_5bits:
        raise UnsupportedError("an ABS step with a reserved flag is not supported", bit=40)
    prefix.tool_name = bytes(prefix.tool_name).decode() if prefix.experimental_tool_flag else None
    return Header(abs_version=version, **prefix)


def prefix_size(unit: bytes) -> int:
    """In bytes, of one that is valid. It never has two zero bytes in a row, so escaping leaves it alone."""
    if unit[4] == 1:
        return 4
    return 7 + unit[7] if unit[5] & 1 else 5


def why_not_convertible(sps: Header) -> str | None:
    if not (methods := [method for method in ("predict", "filter") if sps.get(TOOL_FLAGS[method])]):
        return None
    what = " and ".join(methods)
    return f"standard H.264 cannot describe these pictures, as the tool {sps.tool_name!r} has {what}"


def added_header_bits(sps: Header) -> int:
    """How many flags end the header of an I slice."""
    return sps.get("abs_qp_flag", 0) + sps.get("tool_filter_flag", 0)
