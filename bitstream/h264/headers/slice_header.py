"""7.3.3: the slice header."""

from collections.abc import Callable, Mapping
from typing import Any

from bitskip.bitstream.fields import Array, Header, RepeatUntil, Syntax, When, flag, se, u, ue
from bitskip.bitstream.h264 import units
from bitskip.bitstream.h264.headers.parameter_sets import LAST_MACROBLOCK, size_in_map_units
from bitskip.bitstream.rbsp import Bits, BitSource
from bitskip.bitstream.terms import this
from bitskip.picture.errors import StreamError

P_SLICE, B_SLICE, I_SLICE, SP_SLICE, SI_SLICE = range(5)  # slice_type % 5
MAX_OPERATIONS = 67  # enough to touch each of 32 fields twice
_DECISIVE = ("nal_ref_idc", "is_idr", "slice_type")  # what the rest of a header depends on


def is_inter(header: Header) -> bool:
    return header.slice_type % 5 not in (I_SLICE, SI_SLICE)


def is_switching(header: Header) -> bool:
    return header.slice_type % 5 >= SP_SLICE


def _has_chroma(header: Header) -> bool:
    """Whether ChromaArrayType is not 0."""
    return header.sps.chroma_format_idc and not header.sps.separate_colour_plane_flag


def _is_b(header: Header) -> bool:
    return header.slice_type % 5 == B_SLICE


def _operations(name: str, last: int, *members: Any) -> RepeatUntil:
    """A list that ends with the entry whose element `name` is `last`."""

    def is_last(entry: Header, entries: list[Header], _: Header) -> bool:
        if len(entries) > MAX_OPERATIONS:
            raise StreamError(f"the list has more than {MAX_OPERATIONS} operations", element=name)
        return entry.get(name, 0) == last

    return RepeatUntil(is_last, Syntax(*members))


_MODIFICATIONS = _operations(
    "modification_of_pic_nums_idc",
    3,
    "modification_of_pic_nums_idc" / ue(0, 3),
    When(
        this.modification_of_pic_nums_idc < 2,
        "abs_diff_pic_num_minus1"
        / ue(0, lambda h: (16 << h.sps.log2_max_frame_num_minus4 + h.field_pic_flag) - 1),
    ),
    When(this.modification_of_pic_nums_idc == 2, "long_term_pic_num" / ue(0, 31)),
)


def _is_operation(*numbers: int) -> Callable[[Header], bool]:
    return lambda entry: entry.memory_management_control_operation in numbers


_MARKING = When(
    this.nal_ref_idc,
    When(this.is_idr, "no_output_of_prior_pics_flag" / flag(), "long_term_reference_flag" / flag()),
    When(lambda h: not h.is_idr, "adaptive_ref_pic_marking_mode_flag" / flag()),
    When(
        this.adaptive_ref_pic_marking_mode_flag,
        "marking"
        / _operations(
            "memory_management_control_operation",
            0,
            "memory_management_control_operation" / ue(0, 6),
            When(_is_operation(1, 3), "difference_of_pic_nums_minus1" / ue()),
            When(_is_operation(2), "long_term_pic_num" / ue(0, 31)),
            When(_is_operation(3, 6), "long_term_frame_idx" / ue(0, 15)),
            When(_is_operation(4), "max_long_term_frame_idx_plus1" / ue(0, 16)),
        ),
    ),
)


def _weight(plane: str) -> Syntax:
    return Syntax(f"{plane}_weight" / se(-128, 128), f"{plane}_offset" / se(-128, 127))


_WEIGHTS = Syntax(
    "luma_weight_flag" / flag(),
    When(this.luma_weight_flag, "luma" / _weight("luma")),
    When(_has_chroma, "chroma_weight_flag" / flag()),
    When(this.chroma_weight_flag, "chroma" / Array(2, _weight("chroma"))),
)


def has_explicit_weights(header: Header, pps: Header) -> bool:
    return (
        pps.weighted_bipred_idc == 1 if _is_b(header) else is_inter(header) and bool(pps.weighted_pred_flag)
    )


_REFERENCES = When(
    is_inter,
    When(_is_b, "direct_spatial_mv_pred_flag" / flag()),
    "num_ref_idx_active_override_flag" / flag(),
    When(
        this.num_ref_idx_active_override_flag,
        "num_ref_idx_l0_active_minus1" / ue(0, 31, default=this.pps.num_ref_idx_l0_default_active_minus1),
        When(
            _is_b,
            "num_ref_idx_l1_active_minus1" / ue(0, 31, default=this.pps.num_ref_idx_l1_default_active_minus1),
        ),
    ),
    "ref_pic_list_modification_flag_l0" / flag(),
    When(this.ref_pic_list_modification_flag_l0, "modifications_l0" / _MODIFICATIONS),
    When(_is_b, "ref_pic_list_modification_flag_l1" / flag()),
    When(this.ref_pic_list_modification_flag_l1, "modifications_l1" / _MODIFICATIONS),
    When(
        lambda h: has_explicit_weights(h, h.pps),
        "luma_log2_weight_denom" / ue(0, 7),
        When(_has_chroma, "chroma_log2_weight_denom" / ue(0, 7)),
        "weights_l0" / Array(this.num_ref_idx_l0_active_minus1 + 1, _WEIGHTS),
        When(_is_b, "weights_l1" / Array(this.num_ref_idx_l1_active_minus1 + 1, _WEIGHTS)),
    ),
)


def _has_bottom_count(header: Header) -> bool:
    return header.pps.bottom_field_pic_order_in_frame_present_flag and not header.field_pic_flag


_ORDER_COUNT = (
    When(
        lambda h: h.sps.pic_order_cnt_type == 0,
        "pic_order_cnt_lsb" / u(lambda h: h.sps.log2_max_pic_order_cnt_lsb_minus4 + 4),
        When(_has_bottom_count, "delta_pic_order_cnt_bottom" / se()),
    ),
    When(
        lambda h: h.sps.pic_order_cnt_type == 1 and not h.sps.delta_pic_order_always_zero_flag,
        "delta_pic_order_cnt_0" / se(),
        When(_has_bottom_count, "delta_pic_order_cnt_1" / se()),
    ),
)


def _last_change_cycle(header: Header) -> int:
    return -(-size_in_map_units(header.sps) // (header.pps.slice_group_change_rate_minus1 + 1))


# The elements that lead to the parameter sets, and then those that depend on them.
SLICE_START = Syntax(
    "first_mb_in_slice" / ue(0, LAST_MACROBLOCK), "slice_type" / ue(0, 9), "pic_parameter_set_id" / ue(0, 255)
)
SLICE_REST = Syntax(
    When(this.sps.separate_colour_plane_flag, "colour_plane_id" / u(2, 0, 2)),
    "frame_num" / u(lambda h: h.sps.log2_max_frame_num_minus4 + 4),
    When(
        lambda h: not h.sps.frame_mbs_only_flag,
        "field_pic_flag" / flag(),
        When(this.field_pic_flag, "bottom_field_flag" / flag()),
    ),
    When(this.is_idr, "idr_pic_id" / ue(0, 65535)),
    *_ORDER_COUNT,
    When(this.pps.redundant_pic_cnt_present_flag, "redundant_pic_cnt" / ue(0, 127)),
    _REFERENCES,
    _MARKING,
    When(lambda h: h.pps.entropy_coding_mode_flag and is_inter(h), "cabac_init_idc" / ue(0, 2)),
    "slice_qp_delta"
    / se(
        lambda h: -6 * h.sps.bit_depth_luma_minus8 - 26 - h.pps.pic_init_qp_minus26,
        lambda h: 25 - h.pps.pic_init_qp_minus26,
    ),
    When(
        is_switching,
        When(is_inter, "sp_for_switch_flag" / flag()),
        "slice_qs_delta"
        / se(lambda h: -26 - h.pps.pic_init_qs_minus26, lambda h: 25 - h.pps.pic_init_qs_minus26),
    ),
    When(
        this.pps.deblocking_filter_control_present_flag,
        "disable_deblocking_filter_idc" / ue(0, 2),
        When(
            this.disable_deblocking_filter_idc != 1,
            "slice_alpha_c0_offset_div2" / se(-6, 6),
            "slice_beta_offset_div2" / se(-6, 6),
        ),
    ),
    When(
        lambda h: h.pps.slice_group_map_type in (3, 4, 5),
        "slice_group_change_cycle" / u(lambda h: _last_change_cycle(h).bit_length(), 0, _last_change_cycle),
    ),
    When(lambda h: h.sps.get("abs_qp_flag") and not is_inter(h), "abs_fixed_qp_flag" / flag()),
    When(lambda h: h.sps.get("tool_filter_flag"), "tool_filtered_flag" / flag()),
)

# 7.3.2.9: what follows the slice header in partition A, and how the other two start.
_PARTITION_A = Syntax("slice_id" / ue(0, LAST_MACROBLOCK))
LATER_PARTITION = Syntax(
    "slice_id" / ue(0, LAST_MACROBLOCK),
    When(this.pps.redundant_pic_cnt_present_flag, "redundant_pic_cnt" / ue(0, 127)),
)


class SliceHeaderParser:
    """`find_sets` gives the SPS and PPS for a pic_parameter_set_id."""

    def __init__(self, find_sets: Callable[[int], tuple[Header, Header]]) -> None:
        self._find_sets = find_sets
        # The slices of a picture mostly differ in their start alone, so the latest rest is kept for reuse.
        self._known: dict[str, Any] = {}
        self._bits = Bits()
        self.rest = Header()  # the same object for as long as it is reused

    def parse(self, source: BitSource) -> Header:
        """From the NAL unit header on."""
        header = units.NAL_HEADER.parse(source)
        header.is_idr = header.nal_unit_type % units.ABS_SHIFT == units.IDR_SLICE
        header.update(SLICE_START.parse(source))
        if header.is_idr and is_inter(header):
            raise StreamError("an IDR picture cannot have P or B slices", element="slice_type")
        sps, pps = self._find_sets(header.pic_parameter_set_id)
        known = {"sps": sps, "pps": pps, **{name: header[name] for name in _DECISIVE}}
        start, length = source.position, self._bits.length
        is_same = (
            known == self._known and start + length <= source.end and source.peek(length) == self._bits.value
        )
        if not is_same or source.trace is not None:
            self.rest = SLICE_REST.parse(source, **known)
            length, source.position = source.position - start, start
            self._known, self._bits = known, Bits(source.peek(length), length)
        source.position += length
        header.update(self.rest)
        if header.nal_unit_type == units.PARTITION_A:
            header.update(_PARTITION_A.parse(source))
        return header


def build_slice_header(values: Mapping[str, Any], sps: Header, pps: Header, abs: bool = False) -> Bits:
    """From the NAL unit header on. `values` also holds `nal_ref_idc` and `is_idr`."""
    known = {name: values.get(name, 0) for name in _DECISIVE}
    bits = units.start_unit(units.IDR_SLICE if known["is_idr"] else units.SLICE, known["nal_ref_idc"], abs)
    return SLICE_REST.build(values, SLICE_START.build(values, bits), sps=sps, pps=pps, **known)
