"""The parameter sets that the encoder writes."""

from dataclasses import replace
from typing import Any

from bitskip.bitstream.display import vui_of
from bitskip.bitstream.hevc.headers.levels import HIGHEST, LEVELS, Demand, Level, lowest_level
from bitskip.bitstream.hevc.headers.parameter_sets import MAIN_10_PROFILE, MAIN_PROFILE
from bitskip.bitstream.hevc.headers.vui import TICKS_PER_FRAME
from bitskip.bitstream.rates import sustains
from bitskip.encoder.hevc.presets import Preset
from bitskip.encoder.noise import noise_bits
from bitskip.encoder.options import Options
from bitskip.picture.errors import MediaError, OptionError
from bitskip.picture.frame import DEFAULT_FPS, Frame

MAIN_AND_MAIN_10, MAIN_10_ALONE = 0x60000000, 0x20000000  # the profiles that can decode a stream
MOST_OF_RAW = 5 / 3  # what a tree unit may cost, against its raw size
# Below this QP PCM is allowed, since noise could cost more than that.
PCM_QP_LIMIT = 20
# A second PPS, for the pictures in which a user varies the QP. Its quantisation groups are 16x16.
VARIED_QP = {"pps_pic_parameter_set_id": 1, "cu_qp_delta_enabled_flag": 1, "diff_cu_qp_delta_depth": 2}


def coded_size(frame: Frame) -> tuple[int, int]:
    return frame.width + -frame.width % 8, frame.height + -frame.height % 8


def raw_bits(depth: int) -> float:
    """For each luma sample."""
    return 1.5 * depth


def busy_bits(qp: int, depth: int) -> float:
    """For each luma sample of very detailed camera video."""
    return min(1.4 * 2 ** ((32 - qp) / 9), raw_bits(depth))


def choose_level(frame: Frame, options: Options, slices: int) -> Level:
    """The level goes out before any picture is coded, so its rate is an estimate that errs high."""
    width, height = coded_size(frame)
    if not lowest_level(Demand(width, height)):
        raise MediaError(f"{frame.width}x{frame.height} is beyond level 6.2, the largest")
    if slices > HIGHEST.slices:
        raise OptionError(f"an HEVC picture has at most {HIGHEST.slices} slices, not {slices}")
    fps, size = frame.display.fps or DEFAULT_FPS, width * height
    fixed, noise = Demand(width, height, fps, slices), noise_bits(frame, options.qp) / 256
    bits = max(busy_bits(options.qp, frame.depth), min(noise, MOST_OF_RAW * raw_bits(frame.depth))) * size
    if options.frame_decision:  # it may choose any QP
        bits = MOST_OF_RAW * raw_bits(frame.depth) * size
    levels = [level for level in LEVELS if options.level in (None, level.number)]
    for breach in levels[-1].breaches(fixed) if options.level else ():
        raise OptionError(breach)
    demand = replace(fixed, bitrate=bits * fps, picture_bits=int(raw_bits(frame.depth) * size))
    holding = (
        level
        for level in levels
        if not any(level.breaches(demand))
        and sustains(level.rate_limits(frame.depth), size, slices, int(bits / 8), fps)
    )
    return next(holding, levels[-1])


def profile_values(level: Level, depth: int) -> dict[str, Any]:
    """Those that the VPS and the SPS share."""
    return {
        "general_tier_flag": level.tier,
        "general_profile_idc": MAIN_PROFILE if depth == 8 else MAIN_10_PROFILE,
        "general_profile_compatibility_flags": MAIN_AND_MAIN_10 if depth == 8 else MAIN_10_ALONE,
        "general_progressive_source_flag": 1,
        "general_non_packed_constraint_flag": 1,
        "general_frame_only_constraint_flag": 1,
        "general_level_idc": level.idc,
    }


def sps_values(frame: Frame, options: Options, preset: Preset) -> dict[str, Any]:
    width, height = coded_size(frame)
    return {
        "pic_width_in_luma_samples": width,
        "pic_height_in_luma_samples": height,
        "conformance_window_flag": (width, height) != (frame.width, frame.height),
        "conf_win_right_offset": (width - frame.width) // 2,
        "conf_win_bottom_offset": (height - frame.height) // 2,
        "bit_depth_luma_minus8": frame.depth - 8,
        "bit_depth_chroma_minus8": frame.depth - 8,
        "log2_diff_max_min_luma_coding_block_size": 3,
        "log2_diff_max_min_luma_transform_block_size": 3,
        "max_transform_hierarchy_depth_intra": preset.transform_depth,
        "sample_adaptive_offset_enabled_flag": 1,
        "pcm_enabled_flag": options.qp < PCM_QP_LIMIT or options.frame_decision is not None,
        "pcm_sample_bit_depth_luma_minus1": frame.depth - 1,
        "pcm_sample_bit_depth_chroma_minus1": frame.depth - 1,
        "log2_diff_max_min_pcm_luma_coding_block_size": 2,
        "strong_intra_smoothing_enabled_flag": 1,
        "vui_parameters_present_flag": 1,
        "vui": vui_of(frame.display, TICKS_PER_FRAME),
    }


def pps_values(options: Options, preset: Preset) -> dict[str, Any]:
    return {
        "sign_data_hiding_enabled_flag": 1,
        "init_qp_minus26": options.qp - 26,
        "transform_skip_enabled_flag": preset.transform_skip,
        "pps_loop_filter_across_slices_enabled_flag": 1,
        "deblocking_filter_control_present_flag": not options.deblock,
        "pps_deblocking_filter_disabled_flag": not options.deblock,
    }
