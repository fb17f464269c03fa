"""7.3.2: the syntax of the video, sequence and picture parameter sets."""

from collections.abc import Mapping
from typing import Any

from bitskip.bitstream.fields import Array, Header, Syntax, When, flag, se, u, ue
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.geometry import min_unit_log2, tree_log2
from bitskip.bitstream.hevc.headers.reference_sets import ReferenceSets
from bitskip.bitstream.hevc.headers.scaling_lists import SCALING_LISTS
from bitskip.bitstream.hevc.headers.vui import VUI
from bitskip.bitstream.nal import frame_unit
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.terms import this

MAIN_PROFILE, MAIN_10_PROFILE = 1, 2
MAX_TILE_COLUMNS, MAX_TILE_ROWS = 20, 22  # of the highest level
SPS_RANGE_FLAGS = (
    "transform_skip_rotation_enabled_flag",
    "transform_skip_context_enabled_flag",
    "implicit_rdpcm_enabled_flag",
    "explicit_rdpcm_enabled_flag",
    "extended_precision_processing_flag",
    "intra_smoothing_disabled_flag",
    "high_precision_offsets_enabled_flag",
    "persistent_rice_adaptation_enabled_flag",
    "cabac_bypass_alignment_enabled_flag",
)


class UnlessCutShort(When):
    """Members that follow a lenient structure, which may have taken the rest of the unit with it."""

    def __init__(self, *members: Any) -> None:
        super().__init__(lambda _: True, *members)

    def is_present(self, source: BitSource, header: Header) -> bool:
        return source.more_data() or not source.violations


def _profile(prefix: str) -> list[Any]:
    fields = {
        "profile_space": u(2),
        "tier_flag": flag(),
        "profile_idc": u(5),
        "profile_compatibility_flags": u(32),
        "progressive_source_flag": flag(),
        "interlaced_source_flag": flag(),
        "non_packed_constraint_flag": flag(),
        "frame_only_constraint_flag": flag(),
        "constraint_flags": u(44),
    }
    return [f"{prefix}_{name}" / field for name, field in fields.items()]


_SUB_LAYER_PROFILE = Syntax(
    When(lambda layer: layer.sub_layer_present_flags[layer._index] & 2, *_profile("sub_layer")),
    When(lambda layer: layer.sub_layer_present_flags[layer._index] & 1, "sub_layer_level_idc" / u(8)),
)
_PROFILE_TIER_LEVEL = (
    *_profile("general"),
    "general_level_idc" / u(8),
    When(
        this.max_sub_layers_minus1,
        "sub_layer_present_flags" / Array(8, u(2)),
        "sub_layers" / Array(this.max_sub_layers_minus1, _SUB_LAYER_PROFILE),
    ),
)
_ORDERING = (
    "sub_layer_ordering_info_present_flag" / flag(),
    "ordering"
    / Array(
        this.sub_layer_ordering_info_present_flag * this.max_sub_layers_minus1 + 1,
        Syntax(
            "max_dec_pic_buffering_minus1" / ue(0, 15),
            "max_num_reorder_pics" / ue(0, 15),
            "max_latency_increase_plus1" / ue(),
        ),
    ),
)


def _extension_flags(prefix: str) -> When:
    return When(
        this[f"{prefix}_extension_present_flag"],
        *(f"{prefix}_{name}_extension_flag" / flag() for name in ("range", "multilayer", "3d", "scc")),
        f"{prefix}_extension_4bits" / u(4),
    )


# Decoding needs nothing from it. Layer sets, HRD parameters and extensions are left unread.
VPS = Syntax(
    "vps_video_parameter_set_id" / u(4),
    "vps_base_layer_internal_flag" / flag(default=1),
    "vps_base_layer_available_flag" / flag(default=1),
    "vps_max_layers_minus1" / u(6),
    "max_sub_layers_minus1" / u(3, 0, 6),
    "temporal_id_nesting_flag" / flag(default=1),
    "vps_reserved_0xffff_16bits" / u(16, default=0xFFFF),
    *_PROFILE_TIER_LEVEL,
    *_ORDERING,
    "vps_max_layer_id" / u(6),
    "vps_num_layer_sets_minus1" / ue(0, 1023),
    When(
        this.vps_num_layer_sets_minus1 == 0,
        "vps_timing_info_present_flag" / flag(),
        When(this.vps_timing_info_present_flag == 0, "vps_extension_flag" / flag()),
    ),
    lenient=True,
)


def _min_transform_log2(sps: Header) -> int:
    return sps.log2_min_luma_transform_block_size_minus2 + 2


_BLOCK_SIZES = (
    "log2_min_luma_coding_block_size_minus3" / ue(0, 3),
    "log2_diff_max_min_luma_coding_block_size"
    / ue(lambda sps: max(4 - min_unit_log2(sps), 0), lambda sps: 6 - min_unit_log2(sps)),
    "log2_min_luma_transform_block_size_minus2" / ue(0, this.log2_min_luma_coding_block_size_minus3),
    "log2_diff_max_min_luma_transform_block_size"
    / ue(0, lambda sps: min(tree_log2(sps), 5) - _min_transform_log2(sps)),
    "max_transform_hierarchy_depth_inter" / ue(0, 4),
    "max_transform_hierarchy_depth_intra" / ue(0, lambda sps: tree_log2(sps) - _min_transform_log2(sps)),
)
_PCM = (
    "pcm_sample_bit_depth_luma_minus1" / u(4, 0, this.bit_depth_luma_minus8 + 7),
    "pcm_sample_bit_depth_chroma_minus1" / u(4, 0, this.bit_depth_chroma_minus8 + 7),
    "log2_min_pcm_luma_coding_block_size_minus3" / ue(0, 2),
    "log2_diff_max_min_pcm_luma_coding_block_size"
    / ue(0, 2 - this.log2_min_pcm_luma_coding_block_size_minus3),
    "pcm_loop_filter_disabled_flag" / flag(),
)
_LONG_TERM_PICTURE = Syntax(
    "lt_ref_pic_poc_lsb_sps" / u(this.log2_max_pic_order_cnt_lsb_minus4 + 4),
    "used_by_curr_pic_lt_sps_flag" / flag(),
)

SPS = Syntax(
    "sps_video_parameter_set_id" / u(4),
    "max_sub_layers_minus1" / u(3, 0, 6),
    "temporal_id_nesting_flag" / flag(default=1),
    *_PROFILE_TIER_LEVEL,
    "sps_seq_parameter_set_id" / ue(0, 15),
    "chroma_format_idc" / ue(0, 3, default=1),
    When(this.chroma_format_idc == 3, "separate_colour_plane_flag" / flag()),
    "pic_width_in_luma_samples" / ue(1),
    "pic_height_in_luma_samples" / ue(1),
    "conformance_window_flag" / flag(),
    When(
        this.conformance_window_flag,
        *(f"conf_win_{side}_offset" / ue() for side in ("left", "right", "top", "bottom")),
    ),
    "bit_depth_luma_minus8" / ue(0, 8),
    "bit_depth_chroma_minus8" / ue(0, 8),
    "log2_max_pic_order_cnt_lsb_minus4" / ue(0, 12),
    *_ORDERING,
    *_BLOCK_SIZES,
    "scaling_list_enabled_flag" / flag(),
    When(
        this.scaling_list_enabled_flag,
        "sps_scaling_list_data_present_flag" / flag(),
        When(this.sps_scaling_list_data_present_flag, "scaling_lists" / SCALING_LISTS),
    ),
    "amp_enabled_flag" / flag(),
    "sample_adaptive_offset_enabled_flag" / flag(),
    "pcm_enabled_flag" / flag(),
    When(this.pcm_enabled_flag, *_PCM),
    "num_short_term_ref_pic_sets" / ue(0, 64),
    "reference_sets" / ReferenceSets(),
    "long_term_ref_pics_present_flag" / flag(),
    When(
        this.long_term_ref_pics_present_flag,
        "num_long_term_ref_pics_sps" / ue(0, 32),
        "long_term_pictures" / Array(this.num_long_term_ref_pics_sps, _LONG_TERM_PICTURE),
    ),
    "sps_temporal_mvp_enabled_flag" / flag(),
    "strong_intra_smoothing_enabled_flag" / flag(),
    "vui_parameters_present_flag" / flag(),
    When(this.vui_parameters_present_flag, "vui" / VUI),
    UnlessCutShort("sps_extension_present_flag" / flag()),
    _extension_flags("sps"),
    When(this.sps_range_extension_flag, *(name / flag() for name in SPS_RANGE_FLAGS)),
)

_TILES = (
    "num_tile_columns_minus1" / ue(0, MAX_TILE_COLUMNS - 1),
    "num_tile_rows_minus1" / ue(0, MAX_TILE_ROWS - 1),
    "uniform_spacing_flag" / flag(default=1),
    When(
        this.uniform_spacing_flag == 0,
        "column_width_minus1" / Array(this.num_tile_columns_minus1, ue()),
        "row_height_minus1" / Array(this.num_tile_rows_minus1, ue()),
    ),
    "loop_filter_across_tiles_enabled_flag" / flag(default=1),
)

PPS = Syntax(
    "pps_pic_parameter_set_id" / ue(0, 63),
    "pps_seq_parameter_set_id" / ue(0, 15),
    "dependent_slice_segments_enabled_flag" / flag(),
    "output_flag_present_flag" / flag(),
    "num_extra_slice_header_bits" / u(3),
    "sign_data_hiding_enabled_flag" / flag(),
    "cabac_init_present_flag" / flag(),
    "num_ref_idx_l0_default_active_minus1" / ue(0, 14),
    "num_ref_idx_l1_default_active_minus1" / ue(0, 14),
    "init_qp_minus26" / se(-74, 25),
    "constrained_intra_pred_flag" / flag(),
    "transform_skip_enabled_flag" / flag(),
    "cu_qp_delta_enabled_flag" / flag(),
    When(this.cu_qp_delta_enabled_flag, "diff_cu_qp_delta_depth" / ue(0, 3)),
    "pps_cb_qp_offset" / se(-12, 12),
    "pps_cr_qp_offset" / se(-12, 12),
    "pps_slice_chroma_qp_offsets_present_flag" / flag(),
    "weighted_pred_flag" / flag(),
    "weighted_bipred_flag" / flag(),
    "transquant_bypass_enabled_flag" / flag(),
    "tiles_enabled_flag" / flag(),
    "entropy_coding_sync_enabled_flag" / flag(),
    When(this.tiles_enabled_flag, *_TILES),
    "pps_loop_filter_across_slices_enabled_flag" / flag(),
    "deblocking_filter_control_present_flag" / flag(),
    When(
        this.deblocking_filter_control_present_flag,
        "deblocking_filter_override_enabled_flag" / flag(),
        "pps_deblocking_filter_disabled_flag" / flag(),
        When(
            this.pps_deblocking_filter_disabled_flag == 0,
            "pps_beta_offset_div2" / se(-6, 6),
            "pps_tc_offset_div2" / se(-6, 6),
        ),
    ),
    "pps_scaling_list_data_present_flag" / flag(),
    When(this.pps_scaling_list_data_present_flag, "scaling_lists" / SCALING_LISTS),
    "lists_modification_present_flag" / flag(),
    "log2_parallel_merge_level_minus2" / ue(0, 4),
    "slice_segment_header_extension_present_flag" / flag(),
    "pps_extension_present_flag" / flag(),
    _extension_flags("pps"),
    When(
        this.pps_range_extension_flag,
        When(this.transform_skip_enabled_flag, "log2_max_transform_skip_block_size_minus2" / ue(0, 3)),
        "cross_component_prediction_enabled_flag" / flag(),
        "chroma_qp_offset_list_enabled_flag" / flag(),
    ),
)

SYNTAXES = {units.VPS: VPS, units.SPS: SPS, units.PPS: PPS}


def parse_parameter_set(kind: int, source: BitSource) -> Header:
    """After the NAL unit header."""
    values = SYNTAXES[kind].parse(source)
    if (
        kind == units.VPS
        or values.get("sps_extension_present_flag")
        or values.get("pps_extension_present_flag")
    ):
        source.skip_rest("extension_data")
    source.finish()
    return values


def parameter_set_unit(kind: int, values: Mapping[str, Any]) -> bytes:
    return frame_unit(SYNTAXES[kind].build(values, units.start_unit(kind)).to_rbsp())
