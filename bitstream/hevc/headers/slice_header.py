"""7.3.6: the header of a slice segment. It is read in two steps, since its start names the PPS.

Each picture pays for every condition here, so they are lambdas: `this` takes several times as long.
"""

from collections.abc import Mapping
from typing import Any

from bitskip.bitstream.fields import Array, Header, Refuse, Syntax, When, flag, se, u, ue
from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers.geometry import tree_count, tree_shape
from bitskip.bitstream.hevc.headers.reference_sets import MAX_PICTURES, REFERENCE_SET, used_count
from bitskip.bitstream.hevc.headers.weights import PRED_WEIGHT_TABLE
from bitskip.bitstream.nal import escape
from bitskip.bitstream.rbsp import BitSource
from bitskip.bitstream.terms import this

B_SLICE, P_SLICE, I_SLICE = range(3)


def _index_below(count: Any) -> u:
    """u(v), with the fewest bits that can tell `count` things apart."""
    return u(lambda header: max(count(header) - 1, 0).bit_length(), 0, lambda header: count(header) - 1)


def _most_entry_points(header: Header) -> int:
    pps = header.pps
    rows = tree_shape(header.sps)[0] if pps.entropy_coding_sync_enabled_flag else pps.num_tile_rows_minus1 + 1
    return rows * (pps.num_tile_columns_minus1 + 1) - 1


def _lowest_qp_delta(header: Header) -> int:
    return -26 - 6 * header.sps.bit_depth_luma_minus8 - header.pps.init_qp_minus26


def _has_loop_filter(header: Header) -> bool:
    return (
        header.slice_sao_luma_flag
        or header.slice_sao_chroma_flag
        or not header.slice_deblocking_filter_disabled_flag
    )


_ORDER_COUNT_LSB = u(lambda header: header.sps.log2_max_pic_order_cnt_lsb_minus4 + 4)
_LONG_TERM_PICTURE = Syntax(
    When(
        lambda header: header._index < header.num_long_term_sps,
        "lt_idx_sps" / _index_below(this.sps.num_long_term_ref_pics_sps),
    ),
    When(
        lambda header: header._index >= header.num_long_term_sps,
        "poc_lsb_lt" / _ORDER_COUNT_LSB,
        "used_by_curr_pic_lt_flag" / flag(),
    ),
    "delta_poc_msb_present_flag" / flag(),
    When(lambda header: header.delta_poc_msb_present_flag, "delta_poc_msb_cycle_lt" / ue()),
)
_REFERENCES = (
    "slice_pic_order_cnt_lsb" / _ORDER_COUNT_LSB,
    "short_term_ref_pic_set_sps_flag" / flag(),
    When(lambda header: not header.short_term_ref_pic_set_sps_flag, "reference_set" / REFERENCE_SET),
    When(
        lambda header: header.short_term_ref_pic_set_sps_flag,
        "short_term_ref_pic_set_idx" / _index_below(this.sps.num_short_term_ref_pic_sets),
    ),
    When(
        lambda header: header.sps.long_term_ref_pics_present_flag,
        When(
            lambda header: header.sps.num_long_term_ref_pics_sps,
            "num_long_term_sps" / ue(0, this.sps.num_long_term_ref_pics_sps),
        ),
        "num_long_term_pics" / ue(0, MAX_PICTURES),
        "long_term_pictures"
        / Array(lambda header: header.num_long_term_sps + header.num_long_term_pics, _LONG_TERM_PICTURE),
    ),
    When(lambda header: header.sps.sps_temporal_mvp_enabled_flag, "slice_temporal_mvp_enabled_flag" / flag()),
)


def _used_count(header: Header) -> int:
    return used_count(header, header.sps)


def _active_count(side: int) -> Any:
    return f"num_ref_idx_l{side}_active_minus1" / ue(
        0, 14, default=this.pps[f"num_ref_idx_l{side}_default_active_minus1"]
    )


def _list_modification(side: int) -> tuple[Any, Any]:
    name, count = f"ref_pic_list_modification_flag_l{side}", this[f"num_ref_idx_l{side}_active_minus1"] + 1
    return name / flag(), When(this[name], f"list_entry_l{side}" / Array(count, _index_below(_used_count)))


def _last_collocated(header: Header) -> int:
    return header[f"num_ref_idx_l{1 - header.collocated_from_l0_flag}_active_minus1"]


def _is_b(header: Header) -> bool:
    return header.slice_type == B_SLICE


def _is_weighted(header: Header) -> bool:
    return header.pps.weighted_bipred_flag if _is_b(header) else header.pps.weighted_pred_flag


_INTER = (
    Refuse(lambda header: header.sps.explicit_rdpcm_enabled_flag, "HEVC with explicit residual DPCM"),
    "num_ref_idx_active_override_flag" / flag(),
    When(
        lambda header: header.num_ref_idx_active_override_flag,
        _active_count(0),
        When(_is_b, _active_count(1)),
    ),
    When(
        lambda header: header.pps.lists_modification_present_flag and _used_count(header) > 1,
        *_list_modification(0),
        When(_is_b, *_list_modification(1)),
    ),
    When(_is_b, "mvd_l1_zero_flag" / flag()),
    When(lambda header: header.pps.cabac_init_present_flag, "cabac_init_flag" / flag()),
    When(
        lambda header: header.slice_temporal_mvp_enabled_flag,
        When(_is_b, "collocated_from_l0_flag" / flag(default=1)),
        When(_last_collocated, "collocated_ref_idx" / ue(0, _last_collocated)),
    ),
    When(_is_weighted, "pred_weight_table" / PRED_WEIGHT_TABLE),
    "five_minus_max_num_merge_cand" / ue(0, 4),
)
_LOOP_FILTERS = (
    When(
        lambda header: header.pps.deblocking_filter_override_enabled_flag,
        "deblocking_filter_override_flag" / flag(),
    ),
    When(
        lambda header: header.deblocking_filter_override_flag,
        "slice_deblocking_filter_disabled_flag"
        / flag(default=lambda header: header.pps.pps_deblocking_filter_disabled_flag),
        When(
            lambda header: not header.slice_deblocking_filter_disabled_flag,
            "slice_beta_offset_div2" / se(-6, 6, default=lambda header: header.pps.pps_beta_offset_div2),
            "slice_tc_offset_div2" / se(-6, 6, default=lambda header: header.pps.pps_tc_offset_div2),
        ),
    ),
    When(
        lambda header: header.pps.pps_loop_filter_across_slices_enabled_flag and _has_loop_filter(header),
        "slice_loop_filter_across_slices_enabled_flag"
        / flag(default=lambda header: header.pps.pps_loop_filter_across_slices_enabled_flag),
    ),
)
_INDEPENDENT = (
    When(
        lambda header: header.pps.num_extra_slice_header_bits,
        "slice_reserved_flags" / u(this.pps.num_extra_slice_header_bits),
    ),
    "slice_type" / ue(lambda header: I_SLICE * units.is_random_access(header.kind), I_SLICE, default=I_SLICE),
    When(lambda header: header.pps.output_flag_present_flag, "pic_output_flag" / flag(default=1)),
    When(lambda header: header.kind not in units.IDR, *_REFERENCES),
    When(
        lambda header: header.sps.sample_adaptive_offset_enabled_flag,
        "slice_sao_luma_flag" / flag(),
        "slice_sao_chroma_flag" / flag(),
    ),
    When(lambda header: header.slice_type != I_SLICE, *_INTER),
    "slice_qp_delta" / se(_lowest_qp_delta, lambda header: 25 - header.pps.init_qp_minus26),
    When(
        lambda header: header.pps.pps_slice_chroma_qp_offsets_present_flag,
        "slice_cb_qp_offset" / se(-12, 12),
        "slice_cr_qp_offset" / se(-12, 12),
    ),
    *_LOOP_FILTERS,
)

START = Syntax(
    "first_slice_segment_in_pic_flag" / flag(),
    When(lambda header: units.is_random_access(header.kind), "no_output_of_prior_pics_flag" / flag()),
    "slice_pic_parameter_set_id" / ue(0, 63),
)
REST = Syntax(
    When(
        lambda header: header.is_later,
        When(
            lambda header: header.pps.dependent_slice_segments_enabled_flag,
            "dependent_slice_segment_flag" / flag(),
        ),
        "slice_segment_address" / _index_below(lambda header: tree_count(header.sps)),
    ),
    When(lambda header: not header.dependent_slice_segment_flag, *_INDEPENDENT),
    When(
        lambda header: header.pps.tiles_enabled_flag | header.pps.entropy_coding_sync_enabled_flag,
        "num_entry_point_offsets" / ue(0, _most_entry_points),
        When(
            lambda header: header.num_entry_point_offsets,
            "offset_len_minus1" / ue(0, 31),
            "entry_point_offset_minus1"
            / Array(
                lambda header: header.num_entry_point_offsets, u(lambda header: header.offset_len_minus1 + 1)
            ),
        ),
    ),
    When(
        lambda header: header.pps.slice_segment_header_extension_present_flag,
        "slice_segment_header_extension_length" / ue(0, 256),
        "slice_segment_header_extension_data_byte"
        / Array(lambda header: header.slice_segment_header_extension_length, u(8)),
    ),
    "alignment_bit_equal_to_one" / u(1, 1, 1, default=1),
)
_PADDING = Syntax(When(lambda header: header.length, "alignment_bits_equal_to_zero" / u(this.length, 0, 0)))


def _known(start: Mapping[str, Any], kind: int, sps: Header, pps: Header) -> dict[str, Any]:
    is_later = not start["first_slice_segment_in_pic_flag"]
    return {
        "is_later": is_later,
        "kind": kind,
        "sps": sps,
        "pps": pps,
        "earlier": sps.reference_sets,
        "in_slice": True,
    }


def parse_rest(source: BitSource, start: Header, kind: int, sps: Header, pps: Header) -> Header:
    """The whole header, given START. Leaves the source at the slice data."""
    header = Header(start | REST.parse(source, **_known(start, kind, sps, pps)))
    _PADDING.parse(source, length=-source.position % 8)
    return header


def complete(values: Mapping[str, Any], kind: int, sps: Header, pps: Header) -> Header:
    """REST as a parser would get it from these values."""
    return REST.complete(values, **_known(values, kind, sps, pps))


def segment_rbsp(
    values: Mapping[str, Any], kind: int, sps: Header, pps: Header, substreams: list[bytes]
) -> bytes:
    """The NAL unit. Entry points count escaped bytes; no substream ends in 0, so each escapes alone."""
    offsets = [len(escape(substream)) - 1 for substream in substreams[:-1]]
    values = {
        **values,
        "slice_pic_parameter_set_id": pps.pps_pic_parameter_set_id,
        "num_entry_point_offsets": len(offsets),
        "offset_len_minus1": max([1, *offsets]).bit_length() - 1,
        "entry_point_offset_minus1": offsets,
    }
    bits = START.build(values, units.start_unit(kind), kind=kind)
    return REST.build(values, bits, **_known(values, kind, sps, pps)).to_bytes() + b"".join(substreams)
