"""Annex E: video usability information, and its mapping to and from `Display`."""

from typing import Any

from bitskip.bitstream import display as shared
from bitskip.bitstream.fields import Array, Header, Syntax, When, flag, u, ue
from bitskip.bitstream.terms import this
from bitskip.picture.frame import Display

TICKS_PER_FRAME = 2

HRD = Syntax(
    "cpb_cnt_minus1" / ue(0, 31),
    "bit_rate_scale" / u(4),
    "cpb_size_scale" / u(4),
    "schedules"
    / Array(
        this.cpb_cnt_minus1 + 1,
        Syntax("bit_rate_value_minus1" / ue(), "cpb_size_value_minus1" / ue(), "cbr_flag" / flag()),
    ),
    "initial_cpb_removal_delay_length_minus1" / u(5),
    "cpb_removal_delay_length_minus1" / u(5),
    "dpb_output_delay_length_minus1" / u(5),
    "time_offset_length" / u(5),
)

VUI = Syntax(
    *shared.APPEARANCE,
    "timing_info_present_flag" / flag(),
    When(
        this.timing_info_present_flag,
        "num_units_in_tick" / u(32),
        "time_scale" / u(32),
        "fixed_frame_rate_flag" / flag(),
    ),
    "nal_hrd_parameters_present_flag" / flag(),
    When(this.nal_hrd_parameters_present_flag, "nal_hrd" / HRD),
    "vcl_hrd_parameters_present_flag" / flag(),
    When(this.vcl_hrd_parameters_present_flag, "vcl_hrd" / HRD),
    When(
        this.nal_hrd_parameters_present_flag | this.vcl_hrd_parameters_present_flag,
        "low_delay_hrd_flag" / flag(),
    ),
    "pic_struct_present_flag" / flag(),
    "bitstream_restriction_flag" / flag(),
    When(
        this.bitstream_restriction_flag,
        "motion_vectors_over_pic_boundaries_flag" / flag(default=1),
        "max_bytes_per_pic_denom" / ue(0, 16),
        "max_bits_per_mb_denom" / ue(0, 16),
        "log2_max_mv_length_horizontal" / ue(0, 16, default=15),
        "log2_max_mv_length_vertical" / ue(0, 16, default=15),
        "max_num_reorder_frames" / ue(0, 16, default=None),
        "max_dec_frame_buffering" / ue(0, 16, default=None),
    ),
    lenient=True,  # cameras cut it short
)


def display_of(vui: Header | None) -> Display:
    return shared.display_of(vui, TICKS_PER_FRAME)


def vui_of(display: Display) -> dict[str, Any]:
    return shared.vui_of(display, TICKS_PER_FRAME) | {"fixed_frame_rate_flag": 1}
