"""A.2: the tools that a slice uses, and those that each profile lacks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.h264.headers.parameter_sets import (
    BASELINE,
    CAVLC_444,
    EXTENDED,
    HIGH,
    HIGH_10,
    HIGH_422,
    HIGH_444,
    MAIN,
)
from bitskip.bitstream.h264.headers.slice_header import is_switching

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bitskip.bitstream.fields import Header
    from bitskip.decoder.h264.coded_slice import CodedSlice

_RESILIENCE = {"slice groups", "arbitrary slice order", "redundant slices"}
_OF_EXTENDED = {"data partitioning", "SP and SI slices"}
_OF_HIGH_444 = {"4:4:4", "more than 10 bits", "lossless coding"}
_OF_HIGH_422 = _OF_HIGH_444 | {"4:2:2"}
_OF_HIGH_10 = _OF_HIGH_422 | {"more than 8 bits"}
_OF_HIGH = _OF_HIGH_10 | {"8x8 transform", "scaling lists", "separate Cr offset", "monochrome"}
_NOT_IN_MAIN = _RESILIENCE | _OF_EXTENDED
_LACKS = {
    BASELINE: (
        "Baseline",
        _OF_HIGH | _OF_EXTENDED | {"B slices", "CABAC", "weighted prediction", "interlace"},
    ),
    MAIN: ("Main", _NOT_IN_MAIN | _OF_HIGH),
    EXTENDED: ("Extended", _OF_HIGH | {"CABAC"}),
    HIGH: ("High", _NOT_IN_MAIN | _OF_HIGH_10),
    HIGH_10: ("High 10", _NOT_IN_MAIN | _OF_HIGH_422),
    HIGH_422: ("High 4:2:2", _NOT_IN_MAIN | _OF_HIGH_444),
    HIGH_444: ("High 4:4:4", _NOT_IN_MAIN),
    CAVLC_444: ("CAVLC 4:4:4 Intra", _NOT_IN_MAIN | {"CABAC", "P and B slices"}),
}
# FFmpeg refuses these, or gets some streams with them wrong.
BEYOND_FFMPEG = _NOT_IN_MAIN | {
    "separate colour planes",
    "unequal bit depths",
    "11 or 13 bits",
    "long-term fields",
    "constrained intra prediction in MBAFF",
}


def tools_of(coded: CodedSlice, previous: CodedSlice | None) -> set[str]:
    """`previous` is the slice before it in the same frame."""
    header, sps, pps = coded.header, coded.sets.sequence.sps, coded.sets.pps
    depths = {coded.sets.sequence.depth, coded.sets.sequence.format.chroma_depth}
    goes_back = (
        previous
        and (previous.structure, previous.header.colour_plane_id) == (coded.structure, header.colour_plane_id)
        and previous.header.first_mb_in_slice > header.first_mb_in_slice
    )
    has_long_term = any(one.long_term_index is not None for pictures in coded.lists for one in pictures)
    uses = {
        "slice groups": pps.num_slice_groups_minus1,
        "arbitrary slice order": goes_back,
        "redundant slices": header.redundant_pic_cnt,
        "data partitioning": coded.partitions,
        "SP and SI slices": is_switching(header),
        "8x8 transform": pps.transform_8x8_mode_flag,
        "scaling lists": pps.pic_scaling_matrix_present_flag,
        "separate Cr offset": pps.second_chroma_qp_index_offset != pps.chroma_qp_index_offset,
        "more than 8 bits": max(depths) > 8,
        "more than 10 bits": max(depths) > 10,
        "11 or 13 bits": depths & {11, 13},
        "unequal bit depths": sps.bit_depth_luma_minus8 != sps.bit_depth_chroma_minus8,
        "monochrome": sps.chroma_format_idc == 0,
        "4:2:2": sps.chroma_format_idc == 2,
        "4:4:4": sps.chroma_format_idc == 3,
        "separate colour planes": sps.separate_colour_plane_flag,
        "lossless coding": sps.qpprime_y_zero_transform_bypass_flag,
        "P and B slices": coded.lists,
        "B slices": len(coded.lists) == 2,
        "CABAC": pps.entropy_coding_mode_flag,
        "weighted prediction": pps.weighted_pred_flag or pps.weighted_bipred_idc,
        "interlace": not sps.frame_mbs_only_flag,
        "constrained intra prediction in MBAFF": coded.is_mbaff and pps.constrained_intra_pred_flag,
        "long-term fields": header.field_pic_flag and has_long_term,
    }
    return {tool for tool, is_used in uses.items() if is_used}


def profile_breaches(sps: Header, tools: set[str]) -> Iterator[str]:
    """Of the stream's profile, and of those whose constraints it says it obeys."""
    flags = {
        BASELINE: sps.constraint_set0_flag,
        MAIN: sps.constraint_set1_flag,
        EXTENDED: sps.constraint_set2_flag,
    }
    for profile, (name, lacks) in _LACKS.items():
        if profile == sps.profile_idc or flags.get(profile):
            for tool in sorted(tools & lacks):
                yield f"the {name} profile does not allow {tool}"
