"""What the encoder counts, against what the decoder finds and what the papers state."""

import numpy as np
import pytest

import bitskip
from bitskip.media.drawing import draw_clip
from tests.encoder.h264.clips import judge, packets_of, total

FRAMES = list(draw_clip(96, 64, 4))


@pytest.mark.parametrize(
    ("options", "counter", "expected"),
    [
        ({"intra_decision": "joint"}, "rd_costs", 592),
        ({"joint_loop": True}, "rd_costs", 592),
        ({}, "rd_costs", 4 + 4 + 16 * 9),
        ({"intra_decision": "edge"}, "ssds", 16 * 8),
        ({"intra_decision": "edge"}, "transforms", 16 + 2 * 4),
        ({"intra_decision": "edge-luma", "joint_loop": True}, "transforms", 4 * 16),
        (
            {"intra_decision": "edge-chroma", "joint_loop": True, "edge_chroma_threshold": 2**20},
            "rd_costs",
            148,
        ),
        ({"intra_decision": "variation", "variation_threshold": 2**20}, "differences", 96 + 12),
        (
            {"intra_decision": "variation", "variation_threshold": 2**20, "joint_loop": True},
            "rd_costs",
            4 * 2,
        ),
        ({"intra_decision": "variation", "params": {"size_rule": 0, "rule_4x4": 0}}, "rd_costs", 4 + 2 + 144),
        (
            {"intra_decision": "variation", "params": {"size_rule": 0, "rule_16x16": 0}},
            "differences",
            16 * 16 - 5 * 2,
        ),
    ],
    ids=str,
)
def test_the_work_on_a_macroblock_with_all_neighbours(options, counter, expected):
    def costs(columns, rows):
        frames = draw_clip(16 * columns, 16 * rows, 1)
        return total(packets_of(frames, preset="reference", **options), counter)

    assert costs(2, 2) - costs(2, 1) - costs(1, 2) + costs(1, 1) == expected


@pytest.mark.parametrize(
    "options", [{}, {"abs": True}, {"profile": "high", "slices": 3, "preset": "slow"}], ids=str
)
def test_counters_describe_the_stream(options):
    packets = packets_of(FRAMES, **options)
    for packet, frame, source in zip(packets, judge(packets, "abs" in options), FRAMES, strict=True):
        counters, blocks = packet.counters, frame.blocks
        assert packet.slice_bytes == frame.coding.size
        assert (
            sum(count for name, count in counters.items() if name.startswith("bits."))
            == 8 * packet.slice_bytes
        )
        assert sum(count for name, count in counters.items() if name.startswith("macroblocks.")) == 24
        assert 16 * counters["macroblocks.skip"] == (blocks.type == bitskip.BlockType.SKIP).sum()
        assert counters["abs.skipped"] == blocks.abs_skipped.sum()
        in_4x4 = blocks.intra_mode[(blocks.partition[..., 0] == 4) & (blocks.type == bitskip.BlockType.INTRA)]
        assert [counters[f"modes.4x4.{mode}"] for mode in range(9)] == np.bincount(
            in_4x4, minlength=9
        ).tolist()
        errors = [a.astype(int) - b for a, b in zip(frame.planes, source.planes, strict=True)]
        assert packet.squared_error == tuple((error**2).sum() for error in errors)


def test_each_faster_search_computes_fewer_sads():
    runs = [
        packets_of(FRAMES, preset="reference", me=me) for me in ("full", "diamond", "mvfast", "mvfast-reuse")
    ]
    full, diamond, mvfast, reuse = (total(packets, "sads") for packets in runs)
    assert full > 30 * diamond
    assert diamond > mvfast > 2 * reuse
    assert total(runs[0], "satds") == pytest.approx(total(runs[1], "satds"), rel=0.01)
    assert total(runs[0], "satds") > 2 * total(runs[3], "satds")


def test_full_search_counts_every_position_for_every_size():
    """One still macroblock: seven sizes of sixteen 4x4 units, at 5 x 5 positions and 17 fractions."""
    grey = np.full((16, 16), 128, np.uint8)
    counters = packets_of([grey, grey], preset="reference", range=2)[1].counters
    assert (counters["sads"], counters["satds"]) == (7 * 16 * 25, 7 * 16 * 17)
    # Skip, three shapes and the divided macroblock whole; and each quadrant in four shapes.
    assert (counters["rd_costs.inter"], counters["rd_area.inter"]) == (5 + 16, 4 * 5 + 16)


@pytest.mark.parametrize(
    "method",
    [{"intra_decision": name} for name in ("edge", "edge-luma", "edge-chroma", "variation")],
    ids=str,
)
def test_fast_intra_decisions_save_rd_costs(method):
    fast, full = (packets_of(FRAMES[:1], preset="reference", **options) for options in (method, {}))
    assert total(fast, "rd_costs") < total(full, "rd_costs")
    assert total(fast, "sads") == total(fast, "satds") == 0


@pytest.mark.parametrize(
    ("method", "ranked_satds"),
    [
        ("edge-luma", 4 * 16 + 4 * 8),
        ("edge-chroma", 4 * 16 + 16 * 9),
        ("edge", 4 * 16),
        ("full", 0),
        ("joint", 0),
    ],
)
def test_a_method_leaves_the_other_decisions_to_the_preset(method, ranked_satds):
    """In `medium`, SATDs still rank what the method has no opinion on: 16x16, and chroma or 4x4."""
    noise = np.random.default_rng(0).integers(96, 160, (32, 32), np.uint8)

    def satds(width, height):
        options = {"keyint": 1, "qp": 20, "intra_decision": method, "params": {"flat_bits": 0}}
        counters = packets_of([noise[:height, :width]], **options)[0].counters
        return counters["satds"]

    assert satds(32, 32) - satds(32, 16) - satds(16, 32) + satds(16, 16) == ranked_satds


def test_classes_saves_inter_and_intra_rd_costs():
    fast, full = (
        packets_of(FRAMES, preset="reference", inter_decision=name)[1:] for name in ("classes", "full")
    )
    assert total(fast, "rd_costs.inter") < total(full, "rd_costs.inter")
    assert total(fast, "rd_costs.intra") < total(full, "rd_costs.intra")


def test_abs_saves_mode_bits():
    plain, skipping = (packets_of(FRAMES, keyint=1, qp=34, abs=abs) for abs in (False, True))
    per_block = [
        total(packets, "bits.modes") / total(packets, "macroblocks.i4x4") for packets in (plain, skipping)
    ]
    assert per_block[1] < 0.9 * per_block[0]
    assert 0 < total(skipping, "abs.skipped") < total(skipping, "abs.blocks")
