"""Tiny H.264 streams from a description, whose pictures show what their reference lists held.

A picture is two rows of four macroblocks. The top row is I_PCM, filled with the picture's label. In the
bottom row, macroblock i of a P or B picture is a copy of the top row of the reference with index i.
"""

from bitskip.bitstream.fields import Syntax, se, ue
from bitskip.bitstream.h264.headers.parameter_sets import PPS, SPS, pps_unit, sps_unit
from bitskip.bitstream.h264.headers.slice_header import B_SLICE, I_SLICE, P_SLICE, build_slice_header
from bitskip.bitstream.h264.units import finish_unit

WIDTH = 4
_UE, _SE = Syntax("value" / ue()), Syntax("value" / se())
_OPERATION_FIELDS = {
    1: ["difference_of_pic_nums_minus1"],
    2: ["long_term_pic_num"],
    3: ["difference_of_pic_nums_minus1", "long_term_frame_idx"],
    4: ["max_long_term_frame_idx_plus1"],
    5: [],
    6: ["long_term_frame_idx"],
}


def put_ue(bits, *values):
    for value in values:
        _UE.build({"value": value}, bits)


def put_se(bits, *values):
    for value in values:
        _SE.build({"value": value}, bits)


def marking(*operations):
    """Header values for operations such as (3, difference_of_pic_nums_minus1, long_term_frame_idx)."""
    entries = [
        dict(zip(_OPERATION_FIELDS[number], values, strict=True), memory_management_control_operation=number)
        for number, *values in operations
    ]
    return {"adaptive_ref_pic_marking_mode_flag": 1, "marking": [*entries, {}]}


def modifications(*operations):
    """Header values for pairs of modification_of_pic_nums_idc and its argument."""
    entries = [
        {"modification_of_pic_nums_idc": idc, "abs_diff_pic_num_minus1": value, "long_term_pic_num": value}
        for idc, value in [*operations, (3, 0)]
    ]
    return {"ref_pic_list_modification_flag_l0": 1, "modifications_l0": entries}


def labels(frames):
    return [int(frame.y[0, 0]) for frame in frames]


def listed(frame, count):
    """The labels of the first references of a P or B picture."""
    return frame.y[24, 8::16][:count].tolist()


class Tiny:
    def __init__(self, pps=(), **sps):
        base = {"profile_idc": 77, "level_idc": 30, "max_num_ref_frames": 4, "pic_order_cnt_type": 2}
        size = {"pic_width_in_mbs_minus1": WIDTH - 1, "pic_height_in_map_units_minus1": 1}
        self.sps = SPS.complete(
            base | size | {"frame_mbs_only_flag": 1, "direct_8x8_inference_flag": 1} | sps
        )
        self.pps = PPS.complete({"deblocking_filter_control_present_flag": 1} | dict(pps))
        self.headers = sps_unit(self.sps) + pps_unit(self.pps)

    def start_slice(self, slice_type, **header):
        defaults = {"nal_ref_idc": 1, "slice_type": slice_type, "disable_deblocking_filter_idc": 1}
        return build_slice_header(defaults | header, self.sps, self.pps)

    def raw_row(self, label, row=0, **header):
        bits = self.start_slice(I_SLICE, first_mb_in_slice=WIDTH * row, **header)
        for _ in range(WIDTH):
            put_ue(bits, 25)
            bits.put(int.from_bytes(bytes([label]) * 384), -bits.length % 8 + 8 * 384)
        return finish_unit(bits)

    def intra(self, label, frame_num, **header):
        return b"".join(self.raw_row(label, row, frame_num=frame_num, **header) for row in (0, 1))

    def idr(self, label, **header):
        return self.intra(label, 0, **{"is_idr": True, "idr_pic_id": label} | header)

    def inter(self, label, frame_num, count=1, b_list=None, **header):
        """A P picture with `count` references, or a B picture that shows list `b_list`."""
        sizes = dict.fromkeys(["num_ref_idx_l0_active_minus1", "num_ref_idx_l1_active_minus1"], count - 1)
        header |= sizes | {"frame_num": frame_num, "num_ref_idx_active_override_flag": 1}
        bits = self.start_slice(P_SLICE if b_list is None else B_SLICE, first_mb_in_slice=WIDTH, **header)
        for column in range(WIDTH):
            put_ue(bits, 0, 0 if b_list is None else 1 + b_list)  # mb_skip_run, mb_type
            if count == 2:
                bits.put(column == 0, 1)
            elif count > 2:
                put_ue(bits, min(column, count - 1))
            put_se(bits, 0, 0 if column else -64)
            put_ue(bits, 0)  # coded_block_pattern
        return self.raw_row(label, **header) + finish_unit(bits)
