"""Chooses the profile, and makes the parameter sets and slice headers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.h264.headers import parameter_sets
from bitskip.bitstream.h264.headers.parameter_sets import BASELINE, HIGH, HIGH_10
from bitskip.bitstream.h264.headers.slice_header import I_SLICE, P_SLICE, build_slice_header
from bitskip.bitstream.h264.headers.vui import vui_of
from bitskip.encoder.h264.level import ASSUMED_FPS, choose_level
from bitskip.picture.errors import OptionError

if TYPE_CHECKING:
    from bitskip.bitstream.rbsp import Bits
    from bitskip.encoder.options import Options
    from bitskip.picture.frame import Frame

PROFILES = {"baseline": BASELINE, "high": HIGH, "high10": HIGH_10}
BASELINE_MAX_LEVEL = 2063  # the largest that a level_prefix of 15 can always carry


@dataclass(frozen=True)
class Position:
    """Of a picture in the stream."""

    index: int
    since_idr: int
    idr_count: int

    def next(self, keyint: int, is_cut: bool) -> Position:
        is_idr = is_cut or self.since_idr + 1 in (0, keyint)
        return Position(self.index + 1, 0 if is_idr else self.since_idr + 1, self.idr_count + is_idr)


class Headers:
    """What is fixed for a sequence. `references` is 0 when all pictures are intra."""

    def __init__(self, options: Options, first: Frame, keyint: int, references: int) -> None:
        profile = options.profile or ("baseline" if first.depth == 8 else "high10")
        if first.depth > 8 and profile != "high10":
            raise OptionError(f"{first.depth}-bit frames need the high10 profile, not {profile}")
        self.lowest_qp = -6 * (first.depth - 8)
        if options.qp < self.lowest_qp:
            raise OptionError(
                f"qp must be from {self.lowest_qp} to 51 at {first.depth} bits, not {options.qp}"
            )

        self.profile_idc = PROFILES[profile]
        self.depth, self.abs, self.deblock = first.depth, options.abs, options.deblock
        self.width, self.height, self.display = first.width, first.height, first.display
        self.width_in_mbs, self.height_in_mbs = -(-first.width // 16), -(-first.height // 16)
        self.fps = first.display.fps or ASSUMED_FPS
        self.references = references
        self.transform_8x8_mode = profile != "baseline"
        self.max_level = BASELINE_MAX_LEVEL if profile == "baseline" else (1 << 7 + first.depth) - 1
        self.level = choose_level(options, first, self.profile_idc, keyint, references)
        self.max_quadrant_area = 576 if profile == "baseline" and self.level.idc <= 30 else 2**30

        sps, pps = self._sps(), self._pps(options.qp)
        self.parameter_sets = parameter_sets.sps_unit(sps, options.abs) + parameter_sets.pps_unit(pps)
        self._complete_sps = parameter_sets.SPS.complete(sps)
        self._complete_pps = parameter_sets.PPS.complete(pps)
        self._remembered_header = lru_cache(1024)(self._build_slice_header)

    def slice_header(self, first_mb: int, qp: int, position: Position) -> Bits:
        frame_num = position.since_idr % (16 << self._complete_sps.log2_max_frame_num_minus4)
        active = min(position.since_idr, self.references)
        return self._remembered_header(first_mb, qp, frame_num, active, position.idr_count % 2)

    def _build_slice_header(
        self, first_mb: int, qp: int, frame_num: int, active: int, idr_pic_id: int
    ) -> Bits:
        """Only an IDR picture has no active references."""
        values = {
            "nal_ref_idc": 2 if active else 3,
            "is_idr": not active,
            "first_mb_in_slice": first_mb,
            "slice_type": 5 + (P_SLICE if active else I_SLICE),
            "frame_num": frame_num,
            "idr_pic_id": idr_pic_id,
            "num_ref_idx_active_override_flag": active != self.references,
            "num_ref_idx_l0_active_minus1": max(active - 1, 0),
            "slice_qp_delta": qp - 26 - self._complete_pps.pic_init_qp_minus26,
            "disable_deblocking_filter_idc": not self.deblock,
        }
        return build_slice_header(values, self._complete_sps, self._complete_pps, self.abs)

    def _sps(self) -> dict[str, Any]:
        right, bottom = -self.width % 16, -self.height % 16
        restrictions = {
            "bitstream_restriction_flag": 1,
            "motion_vectors_over_pic_boundaries_flag": 1,
            "max_bytes_per_pic_denom": 0,
            "max_bits_per_mb_denom": 0,
            "log2_max_mv_length_horizontal": 15,
            "log2_max_mv_length_vertical": 15,
            "max_num_reorder_frames": 0,
            "max_dec_frame_buffering": self.references,
        }
        return {
            "profile_idc": self.profile_idc,
            "constraint_set0_flag": self.profile_idc == BASELINE,
            "constraint_set1_flag": self.profile_idc == BASELINE,
            "constraint_set3_flag": self.profile_idc == HIGH_10 and not self.references,  # High 10 Intra
            "level_idc": self.level.idc,
            "chroma_format_idc": 1,
            "bit_depth_luma_minus8": self.depth - 8,
            "bit_depth_chroma_minus8": self.depth - 8,
            "log2_max_frame_num_minus4": self.references // 16,  # frame_num must outnumber the references
            "pic_order_cnt_type": 2,
            "max_num_ref_frames": self.references,
            "pic_width_in_mbs_minus1": self.width_in_mbs - 1,
            "pic_height_in_map_units_minus1": self.height_in_mbs - 1,
            "frame_mbs_only_flag": 1,
            "direct_8x8_inference_flag": 1,
            "frame_cropping_flag": bool(right or bottom),
            "frame_crop_right_offset": right // 2,
            "frame_crop_bottom_offset": bottom // 2,
            "vui_parameters_present_flag": 1,
            "vui": vui_of(self.display) | restrictions,
        }

    def _pps(self, qp: int) -> dict[str, Any]:
        pps = {
            "num_ref_idx_l0_default_active_minus1": max(self.references - 1, 0),
            "pic_init_qp_minus26": qp - 26,
            "deblocking_filter_control_present_flag": not self.deblock,
        }
        return pps | {"transform_8x8_mode_flag": 1} if self.transform_8x8_mode else pps
