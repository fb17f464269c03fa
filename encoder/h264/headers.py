"""Makes the parameter sets and slice headers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.h264.headers.slice_header import build_slice_header

if TYPE_CHECKING:
    from bitskip.bitstream.rbsp import Bits
    from bitskip.encoder.h264.configuration import Configuration

from bitskip.bitstream.h264.headers import parameter_sets
from bitskip.bitstream.h264.headers.vui import vui_of

REMEMBERED_HEADERS = 1024


class Headers:
    def __init__(self, setup: Configuration) -> None:
        self._setup = setup
        sps, pps = self._sps(), self._pps()
        self.parameter_sets = parameter_sets.sps_unit(sps, setup.abs_prefix) + parameter_sets.pps_unit(pps)
        self.sps, self.pps = parameter_sets.SPS.complete(sps), parameter_sets.PPS.complete(pps)
        self.sps.update(setup.abs_prefix)
        self._built: dict[str, Bits] = {}

    def slice_header(self, shared: Mapping[str, Any], first_mb: int, qp: int) -> Bits:
        """`shared` is a plan's `header`. The same ones keep coming back, and building them is slow."""
        values = {
            **shared,
            "first_mb_in_slice": first_mb,
            "slice_qp_delta": qp - 26 - self.pps.pic_init_qp_minus26,
            "disable_deblocking_filter_idc": not self._setup.deblock,
        }
        if (bits := self._built.get(key := repr(values))) is None:
            if len(self._built) > REMEMBERED_HEADERS:
                self._built.clear()
            bits = self._built[key] = build_slice_header(
                values, self.sps, self.pps, bool(self._setup.abs_format)
            )
        return bits

    def _sps(self) -> dict[str, Any]:
        setup = self._setup
        right, bottom = -setup.width % 16, -setup.height % 16
        restrictions = {
            "bitstream_restriction_flag": 1,
            "motion_vectors_over_pic_boundaries_flag": 1,
            "max_bytes_per_pic_denom": 0,
            "max_bits_per_mb_denom": 0,
            "log2_max_mv_length_horizontal": 15,
            "log2_max_mv_length_vertical": 15,
            "max_num_reorder_frames": setup.reordering,
            "max_dec_frame_buffering": setup.dpb_frames,
        }
        return {
            "profile_idc": setup.profile_idc,
            "constraint_set0_flag": setup.profile == "baseline",
            "constraint_set1_flag": setup.profile in ("baseline", "main"),
            "constraint_set3_flag": setup.profile == "high10" and not setup.refs,  # High 10 Intra
            "level_idc": setup.level.idc,
            "chroma_format_idc": 1,
            "bit_depth_luma_minus8": setup.depth - 8,
            "bit_depth_chroma_minus8": setup.depth - 8,
            # frame_num must outnumber the references, and the reference pictures of two groups.
            "log2_max_frame_num_minus4": setup.dpb_frames == 16 or setup.bframes > 7,
            "pic_order_cnt_type": 0 if setup.bframes else 2,
            # Order counts, two to a frame, differ by less than two groups either way.
            "log2_max_pic_order_cnt_lsb_minus4": max(setup.bframes.bit_length() - 1, 0),
            "max_num_ref_frames": setup.dpb_frames,
            "pic_width_in_mbs_minus1": setup.width_in_mbs - 1,
            "pic_height_in_map_units_minus1": setup.height_in_mbs - 1,
            "frame_mbs_only_flag": 1,
            "direct_8x8_inference_flag": 1,
            "frame_cropping_flag": bool(right or bottom),
            "frame_crop_right_offset": right // 2,
            "frame_crop_bottom_offset": bottom // 2,
            "vui_parameters_present_flag": 1,
            "vui": vui_of(setup.display) | restrictions | (setup.buffer.vui() if setup.buffer else {}),
        }

    def _pps(self) -> dict[str, Any]:
        setup = self._setup
        usual_refs = min(setup.refs, setup.parameters_of("B")["b_refs"]) if setup.bframes > 1 else setup.refs
        pps = {
            "entropy_coding_mode_flag": setup.cabac,
            "num_ref_idx_l0_default_active_minus1": max(usual_refs - 1, 0),
            "weighted_pred_flag": setup.weightp,
            "weighted_bipred_idc": 2 if setup.bframes else 0,
            "pic_init_qp_minus26": min(round(setup.qp), 51) - 26,
            "chroma_qp_index_offset": setup.parameters["chroma_qp_offset"],
            "deblocking_filter_control_present_flag": not setup.deblock,
        }
        return pps | {"transform_8x8_mode_flag": 1} if setup.transform_8x8 else pps
