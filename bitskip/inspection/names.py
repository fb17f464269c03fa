"""What coded values mean, by the tables of the standards. viewer/panel.js looks them up as `name_of` does."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from bitskip.bitstream.h264 import units
from bitskip.inspection.headers import H264_PROFILES, HEVC_PROFILES, SEI_NAMES

if TYPE_CHECKING:
    from bitskip.bitstream.trace import SyntaxElement

# By element, then by value. A key may also be "ELEMENT in SLICE_TYPE" or "ELEMENT after ELEMENT=VALUE".
Names = dict[str, Mapping[int, str]]


def _listed(*names: str) -> dict[int, str]:
    return dict(enumerate(names))


# Tables 7-11 to 7-14, 7-17 and 7-18 of H.264.
I_TYPES = [
    "I_NxN",
    *(f"I_16x16_{mode}_{chroma}_{luma}" for luma in (0, 1) for chroma in range(3) for mode in range(4)),
    "I_PCM",
]
P_TYPES = ["P_L0_16x16", "P_L0_L0_16x8", "P_L0_L0_8x16", "P_8x8", "P_8x8ref0", *I_TYPES]
B_PAIRS = ("L0_L0", "L1_L1", "L0_L1", "L1_L0", "L0_Bi", "L1_Bi", "Bi_L0", "Bi_L1", "Bi_Bi")
B_TYPES = [
    *(f"B_{lists}_16x16" for lists in ("Direct", "L0", "L1", "Bi")),
    *(f"B_{pair}_{shape}" for pair in B_PAIRS for shape in ("16x8", "8x16")),
    "B_8x8",
    *I_TYPES,
]
P_SUB_TYPES = [f"P_L0_{shape}" for shape in ("8x8", "8x4", "4x8", "4x4")]
B_SUB_TYPES = [
    *(f"B_{lists}_8x8" for lists in ("Direct", "L0", "L1", "Bi")),
    *(f"B_{lists}_{shape}" for lists in ("L0", "L1", "Bi") for shape in ("8x4", "4x8")),
    *(f"B_{lists}_4x4" for lists in ("L0", "L1", "Bi")),
]
MB_TYPES = [P_TYPES, B_TYPES, I_TYPES, P_TYPES, ["SI", *I_TYPES]]  # by slice_type % 5
SUB_TYPES = [P_SUB_TYPES, B_SUB_TYPES, [], P_SUB_TYPES, []]


def _pattern(value: int) -> str:
    quadrants = " ".join(str(quadrant) for quadrant in range(4) if value >> quadrant & 1)
    parts = [quadrants and f"luma {quadrants}", ("", "chroma DC", "chroma DC and AC")[value >> 4]]
    return ", ".join(filter(None, parts)) or "no levels"


COMMON: Names = {
    "chroma_format_idc": _listed("monochrome", "4:2:0", "4:2:2", "4:4:4"),
    "video_format": _listed("component", "PAL", "NTSC", "SECAM", "MAC", "unspecified"),
    "colour_primaries": {
        1: "BT.709",
        2: "unspecified",
        5: "BT.601 625",
        6: "BT.601 525",
        9: "BT.2020",
        12: "P3",
    },
    "transfer_characteristics": {1: "BT.709", 2: "unspecified", 6: "BT.601", 13: "sRGB", 16: "PQ", 18: "HLG"},
    "matrix_coefficients": {0: "GBR", 1: "BT.709", 2: "unspecified", 5: "BT.601", 6: "BT.601", 9: "BT.2020"},
    "payload_type": SEI_NAMES,
}
H264: Names = {
    "nal_unit_type": units.UNIT_NAMES,
    "profile_idc": H264_PROFILES,
    "entropy_coding_mode_flag": _listed("CAVLC", "CABAC"),
    "weighted_bipred_idc": _listed("default", "explicit", "implicit"),
    "slice_type": _listed(*2 * ("P", "B", "I", "SP", "SI")),
    "bottom_field_flag": _listed("top", "bottom"),
    "direct_spatial_mv_pred_flag": _listed("temporal", "spatial"),
    "disable_deblocking_filter_idc": _listed("on", "off", "not across slices"),
    "modification_of_pic_nums_idc": _listed("subtract", "add", "long-term", "end"),
    "memory_management_control_operation": _listed(
        *("end", "drop short-term", "drop long-term", "make long-term"),
        *("limit long-term", "drop all", "this one is long-term"),
    ),
    "mb_field_decoding_flag": _listed("frame", "field"),
    "transform_size_8x8_flag": _listed("4x4", "8x8"),
    "intra_chroma_pred_mode": _listed("DC", "horizontal", "vertical", "plane"),
    "coded_block_pattern": _listed(*map(_pattern, range(48))),
    "abs_type_and_pattern": _listed(
        *(f"I_NxN, {_pattern(value)}" for value in range(48)),
        *(f"I_16x16, {_pattern(luma + chroma)}" for luma in (0, 15) for chroma in (0, 16, 32)),
        "I_PCM",
    ),
    **{f"mb_type in {kind}": _listed(*MB_TYPES[kind % 5]) for kind in range(10)},
    **{f"sub_mb_type in {kind}": _listed(*SUB_TYPES[kind % 5]) for kind in range(10)},
}
SAO_TYPES = _listed("off", "band", "edge")
SAO_CLASSES = _listed("horizontal", "vertical", "135 degrees", "45 degrees")
HEVC: Names = {
    "nal_unit_type": {
        **_listed(*(f"{kind}_{use}" for kind in ("TRAIL", "TSA", "STSA", "RADL", "RASL") for use in "NR")),
        **dict(enumerate(("BLA_W_LP", "BLA_W_RADL", "BLA_N_LP", "IDR_W_RADL", "IDR_N_LP", "CRA"), 16)),
        **dict(enumerate(("VPS", "SPS", "PPS"), 32)),
    },
    "general_profile_idc": HEVC_PROFILES,
    "general_tier_flag": _listed("Main", "High"),
    "hash_type": _listed("MD5", "CRC", "checksum"),
    "slice_type": _listed("B", "P", "I"),
    "pred_mode_flag": _listed("inter", "intra"),
    "part_mode": _listed("2Nx2N", "NxN"),
    "part_mode after pred_mode_flag=0": _listed(
        "2Nx2N", "2NxN", "Nx2N", "NxN", "2NxnU", "2NxnD", "nLx2N", "nRx2N"
    ),
    "inter_pred_idc": _listed("L0", "L1", "Bi"),
    "intra_chroma_pred_mode": _listed("planar", "vertical", "horizontal", "DC", "as luma"),
    "sao_type_idx_luma": SAO_TYPES,
    "sao_type_idx_chroma": SAO_TYPES,
    "sao_eo_class_luma": SAO_CLASSES,
    "sao_eo_class_chroma": SAO_CLASSES,
}


def names_for(codec: str | None) -> Names:
    return COMMON | (HEVC if codec == "hevc" else H264)


def name_of(
    names: Names, element: SyntaxElement, previous: SyntaxElement | None, slice_type: int | None
) -> str | None:
    after = f"{element.name} after {previous.name}={previous.value}" if previous else ""
    table = names.get(after) or names.get(f"{element.name} in {slice_type}") or names.get(element.name, {})
    return table.get(element.value)
