"""HEVC streams from drawn parameter sets, slices and records, through our own writer."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest

from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers import slice_header
from bitskip.bitstream.hevc.headers.geometry import tile_borders, tree_shape
from bitskip.bitstream.hevc.headers.parameter_sets import PPS, SPS, parameter_set_unit
from bitskip.bitstream.hevc.picture import CodedPicture
from bitskip.bitstream.hevc.slice_writer import SliceWriter
from bitskip.bitstream.nal import frame_unit
from bitskip.decoder.codec import Observer
from bitskip.decoder.stream import Decoder
from bitskip.picture.errors import StreamError
from tests.support.hevc_records import RecordDrawer, draw_offsets

PROFILE = {"general_profile_idc": 1, "general_profile_compatibility_flags": 3 << 29, "general_level_idc": 186}
PLAIN_SPS = PROFILE | {
    "pic_width_in_luma_samples": 64,
    "pic_height_in_luma_samples": 48,
    "log2_diff_max_min_luma_coding_block_size": 1,
    "log2_diff_max_min_luma_transform_block_size": 2,
}


class Witness(Observer):
    """Keeps all that a decoder tells. With `traces`, that includes every syntax element."""

    def __init__(self, traces=False):
        self.wants_units, self.units, self.violations, self.features = traces, [], [], []

    def traces(self, frame):
        return True

    def unit(self, report):
        self.units.append(report)

    def violation(self, error):
        self.violations.append(error)

    def feature(self, name):
        self.features.append(name)


def decode(stream, **settings):
    with Decoder(**settings) as decoder:
        return [*decoder.decode(stream), *decoder.flush()]


def decode_until_error(stream, **settings):
    frames = []
    with Decoder(**settings) as decoder, pytest.raises(StreamError) as caught:
        frames.extend(decoder.decode(stream))
        frames.extend(decoder.flush())
    return frames, caught.value


def between(rng, low, high):
    return int(rng.integers(low, high + 1))


def switches(rng, *names):
    return {name: between(rng, 0, 1) for name in names}


def draw_scaling_lists(rng):
    lists = []
    for index in range(20):
        dc, values = between(rng, 1, 255), rng.integers(1, rng.choice([32, 256]), 16 if index < 6 else 64)
        steps = (np.diff(values, prepend=dc if index >= 12 else 8) + 128) % 256 - 128
        lists.append(
            {
                "scaling_list_pred_mode_flag": between(rng, 0, 1),
                "scaling_list_pred_matrix_id_delta": between(rng, 0, index % 6),
                "scaling_list_dc_coef_minus8": dc - 8,
                "scaling_list_delta_coef": steps.tolist(),
            }
        )
    return lists


def draw_sps(rng):
    tree = between(rng, 4, 6)
    unit = int(rng.choice([3, between(rng, 3, tree)]))
    transform = int(rng.choice([2, between(rng, 2, unit - 1)]))
    pcm = between(rng, min(unit, 5), min(tree, 5))
    width, height = (between(rng, 2 << tree - unit >> 1, max(144, 3 << tree) >> unit) << unit for _ in "xy")
    return PROFILE | {
        "pic_width_in_luma_samples": width,
        "pic_height_in_luma_samples": height,
        **{f"conf_win_{side}_offset": between(rng, 0, 3) for side in ("left", "right", "top", "bottom")},
        "log2_min_luma_coding_block_size_minus3": unit - 3,
        "log2_diff_max_min_luma_coding_block_size": tree - unit,
        "log2_min_luma_transform_block_size_minus2": transform - 2,
        "log2_diff_max_min_luma_transform_block_size": between(rng, max(transform, tree - 2), min(tree, 5))
        - transform,
        "max_transform_hierarchy_depth_intra": between(rng, 0, tree - transform),
        "scaling_lists": draw_scaling_lists(rng),
        "pcm_sample_bit_depth_luma_minus1": between(rng, 0, 7),
        "pcm_sample_bit_depth_chroma_minus1": between(rng, 0, 7),
        "log2_min_pcm_luma_coding_block_size_minus3": pcm - 3,
        "log2_diff_max_min_pcm_luma_coding_block_size": between(rng, 0, min(tree, 5) - pcm),
        **switches(
            rng,
            "conformance_window_flag",
            "scaling_list_enabled_flag",
            "sps_scaling_list_data_present_flag",
            "sample_adaptive_offset_enabled_flag",
            "pcm_enabled_flag",
            "pcm_loop_filter_disabled_flag",
            "strong_intra_smoothing_enabled_flag",
        ),
    }


def draw_tile_sizes(rng, total):
    borders = sorted(rng.choice(np.arange(1, total), between(rng, 0, min(total - 1, 3)), replace=False))
    return [int(end - start - 1) for start, end in pairwise([0, *borders])]


def draw_pps(rng, sps):
    heights, widths = (draw_tile_sizes(rng, total) for total in tree_shape(sps))
    return {
        "pps_pic_parameter_set_id": between(rng, 0, 63),
        "num_extra_slice_header_bits": between(rng, 0, 2),
        "init_qp_minus26": between(rng, -26, 25),
        "diff_cu_qp_delta_depth": between(rng, 0, sps.log2_diff_max_min_luma_coding_block_size),
        "pps_cb_qp_offset": between(rng, -12, 12),
        "pps_cr_qp_offset": between(rng, -12, 12),
        "tiles_enabled_flag": bool(widths or heights) and between(rng, 0, 1),
        "num_tile_columns_minus1": len(widths),
        "num_tile_rows_minus1": len(heights),
        "column_width_minus1": widths,
        "row_height_minus1": heights,
        "pps_beta_offset_div2": between(rng, -6, 6),
        "pps_tc_offset_div2": between(rng, -6, 6),
        "pps_scaling_list_data_present_flag": sps.scaling_list_enabled_flag and between(rng, 0, 1),
        "scaling_lists": draw_scaling_lists(rng),
        **switches(
            rng,
            "dependent_slice_segments_enabled_flag",
            "sign_data_hiding_enabled_flag",
            "constrained_intra_pred_flag",
            "transform_skip_enabled_flag",
            "cu_qp_delta_enabled_flag",
            "pps_slice_chroma_qp_offsets_present_flag",
            "transquant_bypass_enabled_flag",
            "entropy_coding_sync_enabled_flag",
            "uniform_spacing_flag",
            "loop_filter_across_tiles_enabled_flag",
            "pps_loop_filter_across_slices_enabled_flag",
            "deblocking_filter_control_present_flag",
            "deblocking_filter_override_enabled_flag",
            "pps_deblocking_filter_disabled_flag",
            "slice_segment_header_extension_present_flag",
        ),
    }


def draw_slice(rng, pps):
    offsets = {"slice_cb_qp_offset": pps.pps_cb_qp_offset, "slice_cr_qp_offset": pps.pps_cr_qp_offset}
    return {
        "slice_qp_delta": between(rng, 0, 51) - 26 - pps.init_qp_minus26,
        **{name: between(rng, -12 - min(base, 0), 12 - max(base, 0)) for name, base in offsets.items()},
        "slice_beta_offset_div2": between(rng, -6, 6),
        "slice_tc_offset_div2": between(rng, -6, 6),
        "slice_segment_header_extension_length": between(rng, 0, 2),
        **switches(
            rng,
            "slice_sao_luma_flag",
            "slice_sao_chroma_flag",
            "deblocking_filter_override_flag",
            "slice_deblocking_filter_disabled_flag",
            "slice_loop_filter_across_slices_enabled_flag",
        ),
    }


def draw_cuts(rng, picture, start, end):
    """6.3.1: a piece holds whole tiles or stays in one, and the same goes for wavefront rows."""
    rows, columns = tile_borders(picture.sps, picture.pps)
    places = [divmod(int(address), columns[-1]) for address in picture.scan]
    row_starts = [order for order, (_, x) in enumerate(places) if x in columns] + [len(places)]
    tile_starts = [order for order in row_starts[:-1] if places[order][0] in rows] + [len(places)]
    cuts = [start]
    while (here := cuts[-1]) < end:
        in_row = picture.pps.entropy_coding_sync_enabled_flag and here not in row_starts
        limit = min(order for order in (row_starts if in_row else tile_starts) if order > here)
        ends = [*range(here + 1, limit + 1), *(tile_starts if here in tile_starts else ())]
        ends = [order for order in ends if here < order <= end]
        cuts.append(max(ends) if rng.random() < 0.4 else int(rng.choice(ends)))
    return list(pairwise(cuts))


@dataclass
class Drawn:
    record: CodedPicture
    segments: list[bytes]  # with start codes


def draw_picture(rng, sps, pps, kind=units.IDR_W_RADL, *, cuts=None, wildness=0.1, **fixed):
    """`cuts` are the orders where slices start, and `fixed` are values for every slice header."""
    picture = CodedPicture(sps, pps, keep_levels=True)
    RecordDrawer(rng, picture, wildness).draw()
    writer, segments, count = SliceWriter(picture), [], len(picture.scan)
    for start, end in pairwise([*cuts, count]) if cuts else draw_cuts(rng, picture, 0, count):
        values = draw_slice(rng, pps) | fixed
        header = slice_header.complete(values | {"first_slice_segment_in_pic_flag": 1}, kind, sps, pps)
        for address in picture.scan[start:end]:
            draw_offsets(rng, picture, address, header)
        pieces = (
            draw_cuts(rng, picture, start, end)
            if pps.dependent_slice_segments_enabled_flag
            else [(start, end)]
        )
        for first, last in pieces:
            rbsp = writer.write(kind, values | {"dependent_slice_segment_flag": first > start}, last - first)
            segments.append(frame_unit(rbsp))
    return Drawn(picture, segments)


def parameter_sets(sps_values, pps_values):
    """Their units, and the two headers."""
    vps = PROFILE | {
        name: sps_values[name] for name in ("ordering", "max_sub_layers_minus1") if name in sps_values
    }
    values = {units.VPS: vps, units.SPS: sps_values, units.PPS: pps_values}
    data = b"".join(parameter_set_unit(kind, values[kind]) for kind in values)
    return data, SPS.complete(sps_values), PPS.complete(pps_values)


def draw_stream(seed, sps=None, pps=None, **fixed):
    """One picture with all tools drawn, but for the given values. Returns the stream and its record."""
    rng = np.random.default_rng(seed)
    sps_values = draw_sps(rng) | (sps or {})
    data, sps, pps = parameter_sets(sps_values, draw_pps(rng, SPS.complete(sps_values)) | (pps or {}))
    drawn = draw_picture(rng, sps, pps, wildness=rng.choice([0, 0.05, 0.7]), **fixed)
    return data + b"".join(drawn.segments), drawn.record


def plain_pictures(count, cuts=(0,), sps=None, pps=None):
    """The parameter sets of PLAIN_SPS, which has 4x3 tree units, and the segments of each picture."""
    rng = np.random.default_rng(1)
    data, sps, pps = parameter_sets(PLAIN_SPS | (sps or {}), pps or {})
    return data, [draw_picture(rng, sps, pps, cuts=cuts, slice_qp_delta=0).segments for _ in range(count)]


def joined(sets, pictures):
    return sets + b"".join(segment for segments in pictures for segment in segments)
