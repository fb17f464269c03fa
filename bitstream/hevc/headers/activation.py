"""What must hold of an SPS and a PPS before memory is sized by them or compiled code reads them."""

from itertools import pairwise

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc.headers.geometry import min_unit_log2, tile_borders, window
from bitskip.bitstream.hevc.headers.levels import Demand, lowest_level
from bitskip.picture.errors import StreamError, UnsupportedError

CHROMA_FORMATS = {0: "monochrome", 2: "4:2:2 chroma", 3: "4:4:4 chroma"}
# Explicit RDPCM is refused by the first slice that could use it.
REFUSED_TOOLS = {
    "transform_skip_rotation_enabled_flag": "transform skip rotation",
    "transform_skip_context_enabled_flag": "the transform skip context",
    "implicit_rdpcm_enabled_flag": "implicit residual DPCM",
    "extended_precision_processing_flag": "extended precision",
    "intra_smoothing_disabled_flag": "disabled intra smoothing",
    "persistent_rice_adaptation_enabled_flag": "persistent Rice adaptation",
    "cabac_bypass_alignment_enabled_flag": "CABAC bypass alignment",
    "log2_max_transform_skip_block_size_minus2": "transform skip above 4x4",
    "cross_component_prediction_enabled_flag": "cross-component prediction",
    "chroma_qp_offset_list_enabled_flag": "a chroma QP offset list",
    "sps_scc_extension_flag": "screen content coding",
    "pps_scc_extension_flag": "screen content coding",
}


def _check_support(sps: Header, pps: Header) -> None:
    if sps.chroma_format_idc != 1:
        feature = CHROMA_FORMATS[sps.chroma_format_idc]
        raise UnsupportedError(f"HEVC with {feature} is not supported", element="chroma_format_idc")
    for name in ("bit_depth_luma_minus8", "bit_depth_chroma_minus8"):
        if sps[name] > 2:
            raise UnsupportedError(f"HEVC with {8 + sps[name]}-bit samples is not supported", element=name)
    for name, feature in REFUSED_TOOLS.items():
        if sps.get(name) or pps.get(name):
            raise UnsupportedError(f"HEVC with {feature} is not supported", element=name)
    width, height = sps.pic_width_in_luma_samples, sps.pic_height_in_luma_samples
    if not lowest_level(Demand(width, height)):
        raise UnsupportedError(f"a picture of {width}x{height} is beyond level 6.2, the largest")


def check_pair(sps: Header, pps: Header) -> None:
    _check_support(sps, pps)
    unit = 1 << min_unit_log2(sps)
    for name in ("pic_width_in_luma_samples", "pic_height_in_luma_samples"):
        if sps[name] % unit:
            raise StreamError(f"{sps[name]} is no multiple of the smallest coding unit, {unit}", element=name)
    left, top, right, bottom = window(sps)
    if left >= right or top >= bottom:
        raise StreamError("cropping leaves nothing of the picture", element="conformance_window_flag")
    if pps.diff_cu_qp_delta_depth > sps.log2_diff_max_min_luma_coding_block_size:
        raise StreamError(
            "quantisation groups are smaller than coding units", element="diff_cu_qp_delta_depth"
        )
    if any(start >= end for borders in tile_borders(sps, pps) for start, end in pairwise(borders)):
        raise StreamError("the tiles do not fit the picture", element="tiles_enabled_flag")
