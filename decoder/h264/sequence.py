"""What follows from a sequence parameter set, and the limits that it must keep to."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bitskip.bitstream.fields import Header
from bitskip.bitstream.h264.headers.levels import LEVELS, Demand, Level, level_of
from bitskip.bitstream.h264.headers.parameter_sets import (
    CAVLC_444,
    HIGH,
    crop_window,
    size_in_macroblocks,
)
from bitskip.bitstream.h264.headers.vui import display_of
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.reconstruction.h264.pictures import Format

if TYPE_CHECKING:
    pass

HIGHEST_LEVEL = LEVELS[-1]


def _unsupported_with_abs(sps: Header) -> str | None:
    features = {
        "4:2:2 chroma": sps.chroma_format_idc == 2,
        "4:4:4 chroma": sps.chroma_format_idc == 3,
        "MBAFF": sps.mb_adaptive_frame_field_flag,
        "more than 10 bits": sps.bit_depth_luma_minus8 > 2,
        "lossless coding": sps.qpprime_y_zero_transform_bypass_flag,
    }
    if "abs_version" in sps:
        features |= {
            "interlace in format 2": not sps.frame_mbs_only_flag,
            "monochrome pictures in format 2": sps.chroma_format_idc == 0,
            "unequal depths in format 2": sps.bit_depth_luma_minus8 != sps.bit_depth_chroma_minus8,
        }
    return next((name for name, is_used in features.items() if is_used), None)


class Sequence:
    """An SPS that can be decoded. Making one checks the limits, before any picture is allocated."""

    def __init__(self, sps: Header) -> None:
        if sps.get("is_abs") and (feature := _unsupported_with_abs(sps)):
            raise UnsupportedError(f"ABS with {feature} is not supported")
        self.sps = sps
        self.width_in_mbs, self.height_in_mbs = size_in_macroblocks(sps)
        self.macroblock_count = self.width_in_mbs * self.height_in_mbs
        for breach in HIGHEST_LEVEL.breaches(
            Demand(self.width_in_mbs, self.height_in_mbs, dpb_frames=sps.max_num_ref_frames)
        ):
            size = f"{16 * self.width_in_mbs}x{16 * self.height_in_mbs}"
            raise UnsupportedError(f"pictures of {size} exceed the highest level: {breach}")
        self.crop = crop_window(sps)
        if min(self.crop[2:]) <= 0:
            raise StreamError("cropping leaves nothing of the picture", element="frame_cropping_flag")
        self.depth = 8 + sps.bit_depth_luma_minus8
        self.plane_count = 3 if sps.separate_colour_plane_flag else 1  # each coded as a monochrome picture
        chroma_format_idc = 0 if sps.separate_colour_plane_flag else sps.chroma_format_idc
        chroma_depth = 8 + sps.bit_depth_chroma_minus8 if chroma_format_idc else self.depth
        self.format = Format(
            self.width_in_mbs, self.height_in_mbs, self.depth, chroma_format_idc, chroma_depth
        )
        self.chroma_samples = (0, 128, 256, 512)[sps.chroma_format_idc]  # in a macroblock
        self.max_frame_num = 16 << sps.log2_max_frame_num_minus4
        # While these stay the same, pictures can refer to those decoded under an earlier SPS.
        self.reference_rules = (
            self.format,
            self.plane_count,
            sps.frame_mbs_only_flag,
            self.max_frame_num,
            sps.max_num_ref_frames,
            sps.pic_order_cnt_type,
        )
        self.level: Level | None = level_of(sps.profile_idc, sps.level_idc, sps.constraint_set3_flag)
        self.display = display_of(sps.vui)
        # In memory it is like a 4:2:0 picture of so many macroblocks.
        self.footprint = self.macroblock_count * (256 + max(self.chroma_samples, 128)) // 384
        self.max_held_frames = HIGHEST_LEVEL.dpb_frames(self.footprint)
        if sps.max_num_ref_frames > self.max_held_frames:
            room = f"room for {self.max_held_frames} reference frames, not {sps.max_num_ref_frames}"
            raise UnsupportedError(f"at this size and chroma format there is {room}")
        self.reorder_depth = self._reorder_depth()

    def _reorder_depth(self) -> int:
        """E.2.1: how many pictures may come before one in decoding order and after it in output order."""
        sps = self.sps
        is_intra_profile = sps.profile_idc == CAVLC_444 or (
            sps.profile_idc >= HIGH and sps.constraint_set3_flag
        )
        if sps.pic_order_cnt_type == 2 or is_intra_profile:
            return 0
        if sps.vui and sps.vui.max_dec_frame_buffering is not None:
            return sps.vui.max_num_reorder_frames
        return max((self.level or HIGHEST_LEVEL).dpb_frames(self.macroblock_count), sps.max_num_ref_frames)
