"""Annex E: video usability information."""

from bitskip.bitstream.display import APPEARANCE
from bitskip.bitstream.fields import Array, Syntax, When, flag, u, ue
from bitskip.bitstream.terms import this

TICKS_PER_FRAME = 1

_SCHEDULES = Array(
    lambda layer: layer.cpb_cnt_minus1 + 1,
    Syntax(
        "bit_rate_value_minus1" / ue(),
        "cpb_size_value_minus1" / ue(),
        When(
            this.sub_pic_hrd_params_present_flag,
            "cpb_size_du_value_minus1" / ue(),
            "bit_rate_du_value_minus1" / ue(),
        ),
        "cbr_flag" / flag(),
    ),
)

_SUB_LAYER_HRD = Syntax(
    "fixed_pic_rate_general_flag" / flag(),
    When(this.fixed_pic_rate_general_flag == 0, "fixed_pic_rate_within_cvs_flag" / flag(default=1)),
    When(this.fixed_pic_rate_within_cvs_flag, "elemental_duration_in_tc_minus1" / ue(0, 2047)),
    When(this.fixed_pic_rate_within_cvs_flag == 0, "low_delay_hrd_flag" / flag()),
    When(this.low_delay_hrd_flag == 0, "cpb_cnt_minus1" / ue(0, 31)),
    When(this.nal_hrd_parameters_present_flag, "nal_schedules" / _SCHEDULES),
    When(this.vcl_hrd_parameters_present_flag, "vcl_schedules" / _SCHEDULES),
)

HRD = Syntax(
    "nal_hrd_parameters_present_flag" / flag(),
    "vcl_hrd_parameters_present_flag" / flag(),
    When(
        this.nal_hrd_parameters_present_flag | this.vcl_hrd_parameters_present_flag,
        "sub_pic_hrd_params_present_flag" / flag(),
        When(
            this.sub_pic_hrd_params_present_flag,
            "tick_divisor_minus2" / u(8),
            "du_cpb_removal_delay_increment_length_minus1" / u(5),
            "sub_pic_cpb_params_in_pic_timing_sei_flag" / flag(),
            "dpb_output_delay_du_length_minus1" / u(5),
        ),
        "bit_rate_scale" / u(4),
        "cpb_size_scale" / u(4),
        When(this.sub_pic_hrd_params_present_flag, "cpb_size_du_scale" / u(4)),
        "initial_cpb_removal_delay_length_minus1" / u(5),
        "au_cpb_removal_delay_length_minus1" / u(5),
        "dpb_output_delay_length_minus1" / u(5),
    ),
    "sub_layers" / Array(this.max_sub_layers_minus1 + 1, _SUB_LAYER_HRD),
)

VUI = Syntax(
    *APPEARANCE,
    "neutral_chroma_indication_flag" / flag(),
    "field_seq_flag" / flag(),
    "frame_field_info_present_flag" / flag(),
    "default_display_window_flag" / flag(),
    When(this.default_display_window_flag, "def_disp_win_offsets" / Array(4, ue())),
    "timing_info_present_flag" / flag(),
    When(
        this.timing_info_present_flag,
        "num_units_in_tick" / u(32),
        "time_scale" / u(32),
        "poc_proportional_to_timing_flag" / flag(),
        When(this.poc_proportional_to_timing_flag, "num_ticks_poc_diff_one_minus1" / ue()),
        "hrd_parameters_present_flag" / flag(),
        When(this.hrd_parameters_present_flag, "hrd" / HRD),
    ),
    "bitstream_restriction_flag" / flag(),
    When(
        this.bitstream_restriction_flag,
        "tiles_fixed_structure_flag" / flag(),
        "motion_vectors_over_pic_boundaries_flag" / flag(default=1),
        "restricted_ref_pic_lists_flag" / flag(),
        "min_spatial_segmentation_idc" / ue(0, 4095),
        "max_bytes_per_pic_denom" / ue(0, 16),
        "max_bits_per_min_cu_denom" / ue(0, 16),
        "log2_max_mv_length_horizontal" / ue(0, 16, default=15),
        "log2_max_mv_length_vertical" / ue(0, 16, default=15),
    ),
    lenient=True,  # cameras cut it short
)
