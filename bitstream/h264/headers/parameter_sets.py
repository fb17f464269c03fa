"""7.3.2.1, 7.3.2.2: sequence and picture parameter sets."""

from collections.abc import Mapping
from typing import Any

from bitskip.bitstream.fields import Array, Extension, Header, Syntax, When, flag, se, u, ue
from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.headers.levels import LEVELS
from bitskip.bitstream.h264.headers.scaling_lists import SCALING_LIST
from bitskip.bitstream.h264.headers.vui import VUI
from bitskip.bitstream.terms import this

BASELINE, MAIN, EXTENDED, HIGH, HIGH_10 = 66, 77, 88, 100, 110
HIGH_422, HIGH_444, CAVLC_444 = 122, 244, 44
PROFILES_WITH_FORMAT = (HIGH, HIGH_10, HIGH_422, HIGH_444, CAVLC_444, 83, 86, 118, 128, 138, 139, 134, 135)
LAST_MACROBLOCK = LEVELS[-1].frame_size - 1

SPS = Syntax(
    "profile_idc" / u(8),
    *(f"constraint_set{index}_flag" / flag() for index in range(6)),
    "reserved_zero_2bits" / u(2),
    "level_idc" / u(8),
    "seq_parameter_set_id" / ue(0, 31),
    When(
        lambda sps: sps.profile_idc in PROFILES_WITH_FORMAT,
        "chroma_format_idc" / ue(0, 3, default=1),
        When(this.chroma_format_idc == 3, "separate_colour_plane_flag" / flag()),
        "bit_depth_luma_minus8" / ue(0, 6),
        "bit_depth_chroma_minus8" / ue(0, 6),
        "qpprime_y_zero_transform_bypass_flag" / flag(),
        "seq_scaling_matrix_present_flag" / flag(),
        When(
            this.seq_scaling_matrix_present_flag,
            "scaling_lists" / Array(lambda sps: 12 if sps.chroma_format_idc == 3 else 8, SCALING_LIST),
        ),
    ),
    "log2_max_frame_num_minus4" / ue(0, 12),
    "pic_order_cnt_type" / ue(0, 2),
    When(this.pic_order_cnt_type == 0, "log2_max_pic_order_cnt_lsb_minus4" / ue(0, 12)),
    When(
        this.pic_order_cnt_type == 1,
        "delta_pic_order_always_zero_flag" / flag(),
        "offset_for_non_ref_pic" / se(),
        "offset_for_top_to_bottom_field" / se(),
        "num_ref_frames_in_pic_order_cnt_cycle" / ue(0, 255),
        "offset_for_ref_frame" / Array(this.num_ref_frames_in_pic_order_cnt_cycle, se()),
    ),
    "max_num_ref_frames" / ue(0, 16),
    "gaps_in_frame_num_value_allowed_flag" / flag(),
    "pic_width_in_mbs_minus1" / ue(),
    "pic_height_in_map_units_minus1" / ue(),
    "frame_mbs_only_flag" / flag(),
    When(this.frame_mbs_only_flag == 0, "mb_adaptive_frame_field_flag" / flag()),
    "direct_8x8_inference_flag" / flag(),
    "frame_cropping_flag" / flag(),
    When(
        this.frame_cropping_flag,
        *(f"frame_crop_{side}_offset" / ue() for side in ("left", "right", "top", "bottom")),
    ),
    "vui_parameters_present_flag" / flag(),
    When(this.vui_parameters_present_flag, "vui" / VUI),
)

_SLICE_GROUPS = When(
    this.num_slice_groups_minus1,
    "slice_group_map_type" / ue(0, 6),
    When(
        this.slice_group_map_type == 0,
        "run_length_minus1" / Array(this.num_slice_groups_minus1 + 1, ue(0, LAST_MACROBLOCK)),
    ),
    When(
        this.slice_group_map_type == 2,
        "rectangles"
        / Array(
            this.num_slice_groups_minus1,
            Syntax("top_left" / ue(0, LAST_MACROBLOCK), "bottom_right" / ue(this.top_left, LAST_MACROBLOCK)),
        ),
    ),
    When(
        lambda pps: pps.slice_group_map_type in (3, 4, 5),
        "slice_group_change_direction_flag" / flag(),
        "slice_group_change_rate_minus1" / ue(0, LAST_MACROBLOCK),
    ),
    When(
        this.slice_group_map_type == 6,
        "pic_size_in_map_units_minus1" / ue(0, LAST_MACROBLOCK),
        "slice_group_id"
        / Array(
            this.pic_size_in_map_units_minus1 + 1,
            u(lambda pps: pps.num_slice_groups_minus1.bit_length(), 0, this.num_slice_groups_minus1),
        ),
    ),
)


def _sequence_set(pps: Header) -> Header | None:
    return pps["_"].get("sequence_sets", {}).get(pps.seq_parameter_set_id)


def _may_be_extended(pps: Header) -> bool:
    """In the profiles that came before the extension, anything in its place is stray data."""
    sps = _sequence_set(pps)
    if sps is None or sps.profile_idc in PROFILES_WITH_FORMAT:
        return True
    return not (sps.constraint_set0_flag or sps.constraint_set1_flag or sps.constraint_set2_flag)


def _picture_list_count(pps: Header) -> int:
    sps = _sequence_set(pps)
    return 6 + pps.transform_8x8_mode_flag * (6 if sps and sps.chroma_format_idc == 3 else 2)


# It is parsed with the keyword `sequence_sets`: each SPS so far, by its id.
PPS = Syntax(
    "pic_parameter_set_id" / ue(0, 255),
    "seq_parameter_set_id" / ue(0, 31),
    "entropy_coding_mode_flag" / flag(),
    "bottom_field_pic_order_in_frame_present_flag" / flag(),
    "num_slice_groups_minus1" / ue(0, 7),
    _SLICE_GROUPS,
    "num_ref_idx_l0_default_active_minus1" / ue(0, 31),
    "num_ref_idx_l1_default_active_minus1" / ue(0, 31),
    "weighted_pred_flag" / flag(),
    "weighted_bipred_idc" / u(2, 0, 2),
    "pic_init_qp_minus26" / se(-62, 25),
    "pic_init_qs_minus26" / se(-26, 25),
    "chroma_qp_index_offset" / se(-12, 12),
    "deblocking_filter_control_present_flag" / flag(),
    "constrained_intra_pred_flag" / flag(),
    "redundant_pic_cnt_present_flag" / flag(),
    When(
        _may_be_extended,
        Extension(
            "transform_8x8_mode_flag" / flag(),
            "pic_scaling_matrix_present_flag" / flag(),
            When(
                this.pic_scaling_matrix_present_flag,
                "scaling_lists" / Array(_picture_list_count, SCALING_LIST),
            ),
            "second_chroma_qp_index_offset" / se(-12, 12, default=this.chroma_qp_index_offset),
        ),
    ),
)


def sps_unit(values: Mapping[str, Any], abs: units.Abs = False) -> bytes:
    return units.finish_unit(SPS.build(values, units.start_unit(units.SPS, 3, abs)))


def pps_unit(values: Mapping[str, Any]) -> bytes:
    return units.finish_unit(PPS.build(values, units.start_unit(units.PPS, 3)))


def may_shuffle_slices(sps: Header) -> bool:
    """Whether the profile has arbitrary slice order and redundant slices, which Main lacks."""
    return sps.profile_idc in (BASELINE, EXTENDED) and not sps.constraint_set1_flag


def size_in_macroblocks(sps: Header) -> tuple[int, int]:
    """Width and height of a frame."""
    return sps.pic_width_in_mbs_minus1 + 1, (sps.pic_height_in_map_units_minus1 + 1) * (
        2 - sps.frame_mbs_only_flag
    )


def size_in_map_units(sps: Header) -> int:
    return (sps.pic_width_in_mbs_minus1 + 1) * (sps.pic_height_in_map_units_minus1 + 1)


def crop_window(sps: Header) -> tuple[int, int, int, int]:
    """The x, y, width and height of what is shown, in luma samples."""
    width, height = size_in_macroblocks(sps)
    unit_x = 2 if sps.chroma_format_idc in (1, 2) else 1
    unit_y = (2 if sps.chroma_format_idc == 1 else 1) * (2 - sps.frame_mbs_only_flag)
    x, y = unit_x * sps.frame_crop_left_offset, unit_y * sps.frame_crop_top_offset
    right, bottom = unit_x * sps.frame_crop_right_offset, unit_y * sps.frame_crop_bottom_offset
    return x, y, 16 * width - x - right, 16 * height - y - bottom
