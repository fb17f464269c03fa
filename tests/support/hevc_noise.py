"""HEVC streams of P and B pictures with drawn headers, whose slice data is noise.

CABAC reads any bytes as some legal syntax, so noise reaches partitions, candidates and vectors that no
encoder would choose. It only fails to end the slice: decode with `conceal`, which has nothing to make up.
"""

import numpy as np

from bitskip.bitstream.hevc import units
from bitskip.bitstream.hevc.headers import slice_header
from bitskip.bitstream.hevc.headers.parameter_sets import SPS
from bitskip.bitstream.nal import frame_unit
from tests.support.hevc_streams import (
    between,
    decode,
    draw_pps,
    draw_slice,
    draw_sps,
    parameter_sets,
    switches,
)

COUNTS = [0, 40, 12, 3, 90, 41, 60]  # in decoding order


def draw_weights(rng, sizes):
    def numbers(reach, *names):
        return {name: between(rng, -reach, reach - 1) for name in names}

    luma, reach = between(rng, 0, 7), rng.choice([4, 128])
    table = {"luma_log2_weight_denom": luma, "delta_chroma_log2_weight_denom": between(rng, 0, 7) - luma}
    for side, size in enumerate(sizes):
        chroma = f"delta_chroma_weight_l{side}", f"delta_chroma_offset_l{side}"
        table |= {
            f"{kind}_weight_l{side}_flag": rng.integers(2, size=size).tolist() for kind in ("luma", "chroma")
        }
        table[f"weights_l{side}"] = [
            numbers(reach, f"delta_luma_weight_l{side}", f"luma_offset_l{side}")
            | {"chroma": [numbers(reach, *chroma) for _ in "uv"]}
            for _ in range(size)
        ]
    return table


def draw_references(rng, count, short_term, long_term):
    """The latest picture is always used, so that there is one."""

    def is_used(other):
        return int(other == short_term[-1] or rng.random() < 0.8)

    def steps(others):
        distances = np.diff([0, *(abs(other - count) for other in others)])
        return [
            {"delta_poc_minus1": distance - 1, "used_by_curr_pic_flag": is_used(other)}
            for other, distance in zip(others, distances, strict=True)
        ]

    negative = steps(sorted((other for other in short_term if other < count), reverse=True))
    positive = steps(sorted(other for other in short_term if other > count))
    pictures = [
        {"poc_lsb_lt": other, "used_by_curr_pic_lt_flag": 1, **switches(rng, "delta_poc_msb_present_flag")}
        for other in long_term
    ]
    used = len(pictures) + sum(step["used_by_curr_pic_flag"] for step in negative + positive)
    sizes = [between(rng, 1, 5) for _ in range(2)]
    return {
        "slice_pic_order_cnt_lsb": count,
        "reference_set": {
            "num_negative_pics": len(negative),
            "num_positive_pics": len(positive),
            "negative": negative,
            "positive": positive,
        },
        "num_long_term_pics": len(pictures),
        "long_term_pictures": pictures,
        "num_ref_idx_active_override_flag": 1,
        **{f"num_ref_idx_l{side}_active_minus1": size - 1 for side, size in enumerate(sizes)},
        **{f"list_entry_l{side}": rng.integers(used, size=size).tolist() for side, size in enumerate(sizes)},
        "collocated_ref_idx": between(rng, 0, min(sizes) - 1),
        "pred_weight_table": draw_weights(rng, sizes),
    }


def draw_inter_slice(rng):
    return {
        "slice_type": int(rng.choice([slice_header.P_SLICE, slice_header.B_SLICE], p=[0.3, 0.7])),
        "five_minus_max_num_merge_cand": int(rng.choice([0, between(rng, 0, 4)])),
        "slice_temporal_mvp_enabled_flag": int(rng.random() < 0.8),
        **switches(rng, "mvd_l1_zero_flag", "cabac_init_flag", "collocated_from_l0_flag"),
        **switches(rng, "ref_pic_list_modification_flag_l0", "ref_pic_list_modification_flag_l1"),
    }


def draw_sets(rng, sps, pps):
    depth = int(rng.choice([0, 0, 1, 2]))
    sps_values = draw_sps(rng) | {
        "bit_depth_luma_minus8": depth,
        "bit_depth_chroma_minus8": depth,
        "log2_max_pic_order_cnt_lsb_minus4": 4,
        "ordering": [{"max_dec_pic_buffering_minus1": 8, "max_num_reorder_pics": 4}],
        "pcm_enabled_flag": 0,
        "long_term_ref_pics_present_flag": 1,
        "sps_temporal_mvp_enabled_flag": 1,
        **switches(rng, "amp_enabled_flag"),
        **sps,
    }
    sps_values["max_transform_hierarchy_depth_inter"] = between(
        rng, 0, sps_values["max_transform_hierarchy_depth_intra"]
    )
    pps_values = draw_pps(rng, SPS.complete(sps_values)) | {
        "tiles_enabled_flag": 0,
        "entropy_coding_sync_enabled_flag": 0,
        "log2_parallel_merge_level_minus2": int(rng.choice([0, between(rng, 0, 2)])),
        **switches(rng, "cabac_init_present_flag", "lists_modification_present_flag"),
        **switches(rng, "weighted_pred_flag", "weighted_bipred_flag"),
        **pps,
    }
    return parameter_sets(sps_values, pps_values)


def noise_stream(seed, sps=None, pps=None):
    """A picture whose noise ends its slice early, or has a value out of range, is drawn again."""
    rng = np.random.default_rng(seed)
    stream, sps, pps = draw_sets(rng, sps or {}, pps or {})
    size = 2 * sps.pic_width_in_luma_samples * sps.pic_height_in_luma_samples
    short_term, long_term = [], []
    for count in COUNTS:
        if len(short_term) > 1 and rng.random() < 0.3:
            long_term.append(short_term.pop(0))
        while True:
            values = draw_slice(rng, pps) | {"first_slice_segment_in_pic_flag": 1}
            if count:
                values |= draw_inter_slice(rng) | draw_references(rng, count, short_term, long_term)
            kind, data = units.TRAIL_R if count else units.IDR_N_LP, rng.bytes(size) + b"\x80"
            unit = frame_unit(slice_header.segment_rbsp(values, kind, sps, pps, [data]))
            if not any(frame.coding.concealed for frame in decode(stream + unit, conceal=True, threads=1)):
                break
        stream += unit
        short_term.append(count)
    return stream
