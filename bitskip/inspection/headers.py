"""The parameter sets and SEI of a stream, as plain values."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from bitskip.bitstream.h264.headers.levels import level_of
from bitskip.decoder.codec import UnitReport

MAX_HEADERS = 16  # that differ, of each kind; every picture may bring an SEI of its own
H264_PROFILES = {
    44: "CAVLC 4:4:4 Intra",
    66: "Baseline",
    77: "Main",
    88: "Extended",
    100: "High",
    110: "High 10",
    122: "High 4:2:2",
    244: "High 4:4:4 Predictive",
}
HEVC_PROFILES = {1: "Main", 2: "Main 10", 3: "Main Still Picture", 4: "Range Extensions"}
HEVC_INTRA_PROFILES = {0xFA: "Main Intra", 0xDA: "Main 10 Intra"}  # Table A.2, by 8 constraint flags
SEI_NAMES = {
    0: "buffering period",
    1: "picture timing",
    3: "filler",
    4: "registered user data",
    5: "user data",
    6: "recovery point",
    45: "frame packing",
    47: "display orientation",
    129: "active parameter sets",
    132: "picture hash",
    137: "mastering display",
    144: "content light level",
}

Record = dict[str, Any]


class Headers:
    def __init__(self) -> None:
        self._known: dict[str, dict[str, Record]] = {}  # by the unit's name, then by its values

    def add(self, report: UnitReport) -> None:
        values = _plain(report.header)
        known, key = self._known.setdefault(report.name, {}), json.dumps(values)
        if key in known:
            known[key]["count"] += 1
        elif len(known) < MAX_HEADERS:
            known[key] = {"name": report.name, "offset": report.offset, "count": 1, "values": values}

    def __iter__(self) -> Iterator[Record]:
        found = (header for known in self._known.values() for header in known.values())
        return iter(sorted(found, key=lambda header: header["offset"]))

    def profile_and_level(self) -> tuple[str | None, str | None]:
        sps = dict(leaves(next((header["values"] for header in self if "SPS" in header["name"]), {})))
        if "general_level_idc" in sps:
            profile, idc = sps["general_profile_idc"], sps["general_level_idc"]
            intra = HEVC_INTRA_PROFILES.get(sps["general_constraint_flags"] >> 36) if profile == 4 else None
            return intra or HEVC_PROFILES.get(profile, str(profile)), f"{idc / 30:.2g}" if idc else None
        if "level_idc" not in sps:
            return None, None
        profile = sps["profile_idc"]
        name = H264_PROFILES.get(profile, str(profile))
        if name == "Baseline" and sps["constraint_set1_flag"]:
            name = "Constrained Baseline"
        elif name == "High 10" and sps["constraint_set3_flag"]:
            name = "High 10 Intra"
        level = level_of(profile, sps["level_idc"], sps["constraint_set3_flag"])
        return name, level.name if level else None


def leaves(values: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """A header's values under their own names, however deep they lie. Lists of numbers stay whole."""
    if isinstance(values, dict):
        for inner_name, inner in values.items():
            yield from leaves(inner, inner_name)
    elif isinstance(values, list) and any(isinstance(inner, dict) for inner in values):
        for inner in values:
            yield from leaves(inner, name)
    elif values is not None:
        yield name, values


def _plain(value: Any) -> Any:
    """As JSON can hold it, without what the stream leaves out."""
    if isinstance(value, Mapping):
        return {str(name): _plain(inner) for name, inner in value.items() if inner is not None}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, int):
        return int(value) if value < 1 << 53 else f"{value:032x}"  # an MD5, which JSON's readers would round
    return value if value is None else str(value)
